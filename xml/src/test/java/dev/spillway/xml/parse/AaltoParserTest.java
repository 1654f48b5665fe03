package dev.spillway.xml.parse;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.spillway.xml.decode.Declaration;
import dev.spillway.xml.decode.Encoding;
import dev.spillway.xml.decode.Utf8;
import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.event.Name;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.event.TagCopy;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.option.XmlLimits;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever Aalto takes, Woodstox takes too, and with the same events. */
class AaltoParserTest {
  private static final Surroundings AROUND =
      new Surroundings(
          new Prolog(new Encoding(UTF_8, Encoding.Basis.DEFAULT), Declaration.ABSENT, ""),
          Map.of("p", "urn:p", "", "urn:default"),
          1);
  private static final List<String> NAMES =
      List.of(
          "a",
          "ab",
          "abcdefgh",
          "abcdefghi",
          "p:a",
          "q:a",
          "größe",
          "日本",
          "_.-1",
          "xml:id",
          "xmlns",
          "xmlns:q",
          "xmlns:p");
  private static final List<String> TEXTS =
      List.of(
          "x",
          "a longer text",
          " ",
          "\n",
          "\t",
          "\r",
          "\r\n",
          "é",
          "жж",
          "日",
          "🙂",
          "&amp;",
          "&lt;",
          "&gt;",
          "&quot;",
          "&apos;",
          "&#10;",
          "&#13;",
          "&#x1F642;",
          "&#0233;",
          "]",
          ">",
          "-",
          "?",
          "=",
          "/",
          "\u0085",
          "\u007F",
          "urn:p");
  private static final List<String> DAMAGE =
      List.of(
          "<",
          ">",
          "&",
          "'",
          "\"",
          "/",
          "=",
          " ",
          ":",
          "]]>",
          "--",
          "?>",
          "<!",
          "<?xml?>",
          "<?p:i?>",
          "\0",
          "\1",
          "\u001F",
          "&#0;",
          "&#;",
          "&#x;",
          "&#X41;",
          "&#-1;",
          "&#xD800;",
          "&#xFFFE;",
          "&#x110000;",
          "&#x100000041;",
          "&#١;",
          "&nbsp;",
          "\uFFFF",
          "×",
          "\u0300",
          "·",
          "\u2070",
          "1",
          " a='1'",
          " p:a='' xmlns:q='urn:p' q:a=''",
          " xmlns:q=''",
          " xmlns:xml='u'",
          " xmlns:q='http://www.w3.org/2000/xmlns/'",
          "</a>",
          "<a>",
          "<:a/>",
          "<a:/>",
          "<p:·/>",
          "<p:a:b/>",
          " :b=''",
          " xmlns:='u'",
          " xmlns:·='u'",
          " xmlns:q:r='u'",
          " xmlns='u' xmlns='u'",
          " xmlns:q='u' xmlns:q='u'",
          "<xmlns:a/>",
          "<r:a/>",
          " r:a=''",
          "<?t?x?>",
          "<?1?>",
          "<!DOCTYPE a>",
          "<![CDATA[",
          "&#x0000000041;",
          "&amp",
          "\uD800\uDC00",
          "\u2028");

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Piece(byte[] array, int start, long length) implements Fragment {
    @Override
    public Place place() {
      return Place.START;
    }

    @Override
    public InputStream open() {
      return new ByteArrayInputStream(array, start, (int) length);
    }

    @Override
    public boolean endsAtNextTag() {
      return false;
    }
  }

  private static final class Events implements SaxHandler {
    final StringBuilder seen = new StringBuilder();

    @Override
    public void startPrefixMapping(String prefix, String uri) {
      seen.append("(" + prefix + "=" + uri + ")");
    }

    @Override
    public void endPrefixMapping(String prefix) {
      seen.append("(/" + prefix + ")");
    }

    @Override
    public void startElement(StartTag tag) {
      seen.append(TagCopy.of(tag));
    }

    @Override
    public void endElement(Name name) {
      seen.append("/" + ElementName.copyOf(name));
    }

    @Override
    public void characters(char[] text, int start, int length) {
      seen.append(text, start, length);
    }

    @Override
    public void processingInstruction(String target, String data) {
      seen.append("(?" + target + "|" + data + ")");
    }
  }

  /** One of each for many elements, since both keep what they have learnt. */
  private final AaltoParser fast = new AaltoParser(XmlLimits.DEFAULT);

  private final FragmentParser careful =
      new FragmentParser(ReadOptions.strict(() -> Files.createTempFile("spill", "")));

  /** Says whether Aalto took the element, which lies between bytes that are not its own. */
  private boolean agree(byte[] element) throws IOException {
    byte[] around = ("<a>" + new String(element, ISO_8859_1) + "</a>'>-->]]>").getBytes(ISO_8859_1);
    Piece piece = new Piece(around, 3, element.length);
    Events quick = new Events();
    if (!fast.parse(piece, false, AROUND, quick)) {
      return false;
    }
    Events slow = new Events();
    assertThatCode(() -> careful.parseElementCarefully(piece, AROUND, slow))
        .as(new String(element, UTF_8))
        .doesNotThrowAnyException();
    assertThat(quick.seen.toString())
        .as(new String(element, UTF_8))
        .isEqualTo(slow.seen.toString());
    return true;
  }

  @Property(seed = "6", tries = 20)
  void damagedElementsAreNeverReadOtherwise(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    int taken = 0;
    for (int i = 0; i < 5000; i++) {
      taken += agree(damaged(element(random, 0).getBytes(UTF_8), random)) ? 1 : 0;
    }
    assertThat(taken).isBetween(500, 4500);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<a/>",
        "<p:a  p:b = '1' b=\"x\r\n\t&lt;&#9;'\" xml:space='preserve' ></p:a\n>",
        "<a xmlns='' xmlns:p='urn:other'><p:b xmlns:p='urn:third'/><p:b/></a>",
        "<größe>é日🙂\r\n\r]]&gt;&#x1F642;<![CDATA[<&\r\n]]]><!-- - --><?t d?><?t?></größe>"
      })
  void theUsualElementIsTaken(String element) throws IOException {
    assertThat(agree(element.getBytes(UTF_8))).isTrue();
  }

  @Test
  void whatFollowsAnElementIsNotTakenForTheNextOne() throws IOException {
    assertThat(agree("<a/><b>".getBytes(UTF_8))).isFalse();
    assertThat(agree("<c/>".getBytes(UTF_8))).isTrue();
  }

  @Test
  void anElementIsTakenWhereverTheReadersBufferEnds() throws IOException {
    for (int length = 3950; length < 4100; length++) {
      String text = "é\r\n".repeat(length / 4) + "x".repeat(length % 4);
      assertThat(agree(("<größe p:a='" + text + "'>" + text + "<p:b/></größe>").getBytes(UTF_8)))
          .isTrue();
      assertThat(agree(("<größe>" + text + "<p:b/></größe>").getBytes(UTF_8))).isTrue();
    }
  }

  @Test
  void everyNameCharacterIsJudgedAsByTheCarefulParser() throws IOException {
    for (char c = 1; c < Character.MIN_SURROGATE; c += (char) (c < 0x3200 ? 1 : 97)) {
      agree(("<" + c + "/>").getBytes(UTF_8));
      agree(("<a" + c + "/>").getBytes(UTF_8));
      agree(("<p:" + c + " xmlns:" + c + "='u'/>").getBytes(UTF_8));
      agree(("<p:" + c + "/>").getBytes(UTF_8));
    }
    assertThat(agree("<Ω/>".getBytes(UTF_8))).isTrue();
  }

  @Property(seed = "7", tries = 50_000)
  void utf8IsJudgedAsByTheJdk(@ForAll long seed) {
    Random random = new Random(seed);
    byte[] bytes = damaged(some(random, 12, () -> pick(TEXTS, random)).getBytes(UTF_8), random);
    String text = new String(bytes, UTF_8);

    assertThat(Utf8.isValid(bytes, 0, bytes.length))
        .as(HexFormat.of().formatHex(bytes))
        .isEqualTo(
            Arrays.equals(text.getBytes(UTF_8), bytes)
                && !text.contains("\uFFFF")
                && !text.contains("\uFFFE"));
  }

  private static String element(Random random, int depth) {
    Supplier<String> text = () -> some(random, 4, () -> pick(TEXTS, random));
    String name = pick(NAMES.subList(0, 9), random);
    String tag =
        "<"
            + name
            + (name.startsWith("q") ? " xmlns:q='urn:q'" : "")
            + some(random, 3, () -> " " + pick(NAMES, random) + "='" + text.get() + "'");
    Supplier<String> content =
        () ->
            switch (random.nextInt(depth < 2 ? 7 : 5)) {
              case 0 -> "<![CDATA[" + text.get() + "]]>";
              case 1 -> "<!--" + text.get() + "-->";
              case 2 -> "<?t " + text.get() + "?>";
              case 3, 4 -> text.get();
              default -> element(random, depth + 1);
            };
    return random.nextInt(5) == 0
        ? tag + "/>"
        : tag + ">" + some(random, 4, content) + "</" + name + ">";
  }

  private static byte[] damaged(byte[] bytes, Random random) {
    int at = random.nextInt(bytes.length + 1);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(bytes, 0, at);
    switch (random.nextInt(6)) {
      case 0 -> at = Math.min(bytes.length, at + random.nextInt(1, 4));
      case 1 -> random.ints(random.nextInt(1, 4), 0x80, 0x100).forEach(out::write);
      case 2, 3 -> out.writeBytes(pick(DAMAGE, random).getBytes(UTF_8));
      default -> {}
    }
    out.write(bytes, at, bytes.length - at);
    return out.toByteArray();
  }

  private static String some(Random random, int bound, Supplier<String> one) {
    return Stream.generate(one).limit(random.nextInt(bound)).collect(joining());
  }

  private static String pick(List<String> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }
}

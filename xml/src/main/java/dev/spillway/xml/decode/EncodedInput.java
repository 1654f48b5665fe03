package dev.spillway.xml.decode;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.xml.fault.NotXml;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.XmlFault;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A source whose first bytes have been looked at to find its encoding. */
public final class EncodedInput {
  private static final int HEAD = 8192;

  /** Loose on purpose: the form of the declaration is checked where it is read. */
  private static final Pattern DECLARED =
      Pattern.compile("\\s*<\\?xml\\s[^>]*?encoding\\s*=\\s*['\"]([A-Za-z][\\w.-]*)['\"]");

  private record Sign(String bytes, String charset, int markLength) {}

  private static final List<Sign> SIGNS =
      List.of(
          new Sign("efbbbf.*", "UTF-8", 3),
          new Sign("fffe0000", "UTF-32LE", 4),
          new Sign("0000feff", "UTF-32BE", 4),
          new Sign("fffe.*", "UTF-16LE", 2),
          new Sign("feff.*", "UTF-16BE", 2),
          new Sign("(3c|20|0a|0d|09)000000", "UTF-32LE", 0),
          new Sign("000000(3c|20|0a|0d|09)", "UTF-32BE", 0),
          new Sign("(3c|20|0a|0d|09)00.*", "UTF-16LE", 0),
          new Sign("00(3c|20|0a|0d|09).*", "UTF-16BE", 0));

  private final InputStream rest;
  private final byte[] head = new byte[HEAD];
  private int headLength;
  private @Nullable IOException deferred;
  private int markLength;
  private String contradiction = "";
  private final Encoding encoding;

  /**
   * Reads the first bytes.
   *
   * @param asked outranks the declaration
   * @throws XmlFault if the declared encoding is unknown
   */
  public EncodedInput(InputStream source, @Nullable Charset asked) throws XmlFault {
    this.rest = source;
    try {
      for (int read = 0; read >= 0 && headLength < HEAD; ) {
        read = source.read(head, headLength, HEAD - headLength);
        headLength += Math.max(0, read);
      }
    } catch (IOException e) {
      deferred = e; // What came before the failure is still worth reading.
    }
    this.encoding = detect(asked);
  }

  public Encoding encoding() {
    return encoding;
  }

  /** The length of the byte-order mark, which the streams of this class leave out. */
  public int markLength() {
    return markLength;
  }

  /** Says how the declaration contradicts the bytes themselves, if it does. */
  public Optional<String> contradiction() {
    return Optional.of(contradiction).filter(text -> !text.isEmpty());
  }

  /** Returns a fault that says what the source is, if its start shows it to be no XML. */
  public Optional<XmlFault> notXml() {
    String start = start(encoding.charset());
    return start.isBlank() && (deferred != null || headLength == HEAD)
        ? Optional.empty()
        : NotXml.recognise(start);
  }

  /** The source as characters; see {@link StrictDecoder}. */
  public Reader characters() {
    return new StrictDecoder(bytes(), encoding.charset(), HEAD);
  }

  /** The source as bytes in {@link Encoding#scanned}. */
  public InputStream scannable() {
    return encoding.isScannable() ? bytes() : new Transcoder(characters());
  }

  private InputStream bytes() {
    return new BulkInputStream() {
      private int served = markLength;

      @Override
      public int read(byte[] target, int offset, int length) throws IOException {
        if (served < headLength) {
          int count = Math.min(length, headLength - served);
          System.arraycopy(head, served, target, offset, count);
          served += count;
          return count;
        } else if (deferred != null) {
          throw deferred;
        }
        return rest.read(target, offset, length);
      }

      @Override
      public void close() throws IOException {
        rest.close();
      }
    };
  }

  private Encoding detect(@Nullable Charset asked) throws XmlFault {
    String first = HexFormat.of().formatHex(head, 0, Math.min(4, headLength));
    for (Sign sign : SIGNS) {
      if (first.matches(sign.bytes())) {
        markLength = sign.markLength();
        Charset charset = Charset.forName(sign.charset());
        String declared = declared(charset);
        if (!declared.isEmpty() && !isOfFamily(declared, charset)) {
          contradiction =
              "the file declares the encoding "
                  + declared
                  + ", but its first bytes show "
                  + charset;
        }
        return new Encoding(
            charset, markLength > 0 ? Encoding.Basis.BYTE_ORDER_MARK : Encoding.Basis.FIRST_BYTES);
      }
    }
    if (asked != null) {
      return new Encoding(asked, Encoding.Basis.OPTION);
    }
    boolean ebcdic = first.equals("4c6fa794") && Charset.isSupported("IBM037");
    String declared = declared(ebcdic ? Charset.forName("IBM037") : ISO_8859_1);
    if (declared.isEmpty()) {
      return new Encoding(UTF_8, Encoding.Basis.DEFAULT);
    }
    Charset charset = Encoding.named(declared, Place.START);
    if (declared(charset).isEmpty()) {
      // A text that was made in memory as UTF-16 and then saved as UTF-8 looks like this.
      contradiction = "the file declares the encoding " + declared + ", but is not written in it";
      return new Encoding(UTF_8, Encoding.Basis.DEFAULT);
    }
    return new Encoding(charset, Encoding.Basis.DECLARATION);
  }

  private static boolean isOfFamily(String declared, Charset actual) {
    try {
      return actual.name().startsWith(Encoding.named(declared, Place.START).name())
          || (declared.toUpperCase(Locale.ROOT).endsWith("UCS-2")
              && actual.name().startsWith("UTF-16"));
    } catch (XmlFault unknown) {
      return false;
    }
  }

  private String declared(Charset readAs) {
    Matcher declared = DECLARED.matcher(start(readAs));
    return declared.lookingAt() ? declared.group(1) : "";
  }

  private String start(Charset readAs) {
    return new String(head, markLength, headLength - markLength, readAs);
  }
}

package dev.spillway.common.value;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OScriptTest {
  private static Object anyValue(Random random, int depth) {
    Supplier<List<Object>> some =
        () -> Stream.generate(() -> anyValue(random, depth + 1)).limit(random.nextInt(3)).toList();
    return switch (random.nextInt(depth > 3 ? 9 : 13)) {
      case 0 -> Undefined.VALUE;
      case 1 -> random.nextBoolean();
      case 2 -> random.nextInt();
      case 3 -> random.nextLong();
      case 4 -> Double.longBitsToDouble(random.nextLong());
      case 5 -> new ErrorValue(random.nextInt());
      case 6 -> LocalDateTime.ofEpochSecond(random.nextInt(), 0, ZoneOffset.UTC);
      case 7 -> new Point(random.nextInt(), random.nextInt());
      case 8 ->
          random
              .ints(random.nextInt(6), 0, 12)
              .mapToObj(i -> "'\\\r\n\t\"<>,=né".substring(i, i + 1))
              .collect(joining());
      case 9 -> some.get();
      case 10 ->
          new Assoc()
              .put(List.of(random.nextInt()), some.get())
              .put("k", anyValue(random, depth + 1));
      case 11 -> Record.create(List.of("a", "b'"), some.get());
      default -> {
        RecArray array = RecArray.create("a", "b");
        some.get().forEach(unused -> array.addRecord(some.get()));
        yield array;
      }
    };
  }

  @Property(seed = "5")
  void everyValueComesBackFromItsNotation(@ForAll long seed) {
    Object value = anyValue(new Random(seed), 0);
    assertThat(OScript.stringToValue(OScript.valueToString(value))).isEqualTo(value);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{?,true,-12,L18008675309,G27.8,E648871951,(30,50)}",
        "D/2022/9/28:8:10:5",
        "'2 o\\'clock'",
        "A<1,?,'ok'=true,2='x',{7,1}=A<1,?>>",
        "R<'FLAGS'=32,'PROMPT'=false>",
        "V{<'Lang','Name'><'de','a.txt'><'en','b.txt'>}"
      })
  void aNotationIsWrittenAsItWasRead(String notation) {
    assertThat(OScript.valueToString(OScript.stringToValue(notation))).isEqualTo(notation);
  }

  @Test
  void whatIsMalformedOrTooDeepIsRefused() {
    for (String text :
        List.of(
            "",
            "{1,",
            "'a",
            "1 2",
            "D/2023/2/29:0:0:0",
            "A<1,?,1=1,1=2>",
            "V{<'a'><1,2>}",
            "{".repeat(100_000))) {
      assertThatThrownBy(() -> OScript.stringToValue(text))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("at character");
    }
    Assoc endless = new Assoc();
    assertThatThrownBy(() -> OScript.valueToString(endless.put("self", endless)))
        .hasMessageContaining("deep");
  }
}

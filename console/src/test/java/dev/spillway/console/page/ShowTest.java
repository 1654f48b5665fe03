package dev.spillway.console.page;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.message.Findings;
import org.junit.jupiter.api.Test;

class ShowTest {
  @Test
  void aLongValueIsNeverCutThroughALetter() {
    assertThat(Show.clip("cafe\u0301 noir", 4)).isEqualTo("caf…");
    assertThat(Show.clip("ab\uD83C\uDDE6\uD83C\uDDF9cd", 5)).isEqualTo("ab…");
    assertThat(Show.clip("short", 5)).isEqualTo("short");
  }

  @Test
  void adviceNamesTheControlAndNotTheFlag() {
    assertThat(Show.message("Write it as &amp; or load with --repair html-entities."))
        .isEqualTo("Write it as &amp; or tick “html-entities” under Repair.");
    assertThat(Show.message(Findings.tooManyRejects(5)))
        .endsWith("allow more in the field Most rejects.");
    assertThat(
            Show.message(
                "--sync would delete 3 of the 4\nIf that is right, load again with --force, or wait."))
        .startsWith("The sync would delete")
        .doesNotContain("--");
  }
}

package dev.spillway.console.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.home.Home;
import dev.spillway.common.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TokenTest {
  @TempDir Path folder;

  @Test
  void aHomeKeepsItsTokenForItsOwnerAlone() throws IOException {
    assertThat(token("").secret()).hasSize(48).isEqualTo(token("").secret());
    assertThat(Files.getPosixFilePermissions(folder.resolve("console/token")))
        .containsOnly(PosixFilePermission.OWNER_READ, PosixFilePermission.OWNER_WRITE);
  }

  @Test
  void aSessionEndsWithItsTimeOrItsTokenAndCannotBeLengthened() throws IOException {
    Instant now = Instant.parse("2030-01-01T00:00:00Z");
    String session = token("one").newSession(now);
    assertThat(token("one").isSession(session, now)).isTrue();
    assertThat(token("one").isSession(session, now.plus(Token.SESSION))).isFalse();
    assertThat(token("two").isSession(session, now)).isFalse();
    assertThat(token("one").isSession("9" + session, now)).isFalse();
  }

  private Token token(String given) throws IOException {
    return Token.of(
        Settings.read(new Home(folder), Map.of("SPILLWAY_CONSOLE_TOKEN", given), Map.of()));
  }
}

package dev.spillway.common.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import dev.spillway.common.home.Home;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
  @TempDir Path folder;

  private Home home() {
    return new Home(folder);
  }

  private Settings read(String ini, Map<String, String> environment, Map<String, String> flags)
      throws IOException {
    Files.writeString(home().settingsFile(), ini);
    return Settings.read(home(), environment, flags);
  }

  @Test
  void aFlagOutranksTheEnvironmentWhichOutranksTheFile() throws IOException {
    String ini = "[split]\nsize = 1KB\n";
    Map<String, String> environment = Map.of("SPILLWAY_SPLIT_SIZE", "2KB");
    assertThat(read("", Map.of(), Map.of()).origin(KnownSettings.SPLIT_SIZE))
        .isEqualTo(Settings.Origin.DEFAULT);
    assertThat(read(ini, Map.of(), Map.of()).get(KnownSettings.SPLIT_SIZE)).isEqualTo(1024);
    assertThat(read(ini, environment, Map.of()).get(KnownSettings.SPLIT_SIZE)).isEqualTo(2048);
    assertThat(read(ini, environment, Map.of("split.size", "3 kb")).get(KnownSettings.SPLIT_SIZE))
        .isEqualTo(3072);
  }

  @Test
  void anUnknownKeyGetsItsPlaceAndASuggestion() {
    assertThatThrownBy(() -> read("# note\n[split]\nsiez = 1KB\n", Map.of(), Map.of()))
        .hasMessageContainingAll("spillway.ini:3", "Did you mean \"split.size\"?");
    assertThatThrownBy(() -> read("", Map.of("SPILLWAY_DATABSE_URL", "x"), Map.of()))
        .hasMessageContaining("Did you mean \"SPILLWAY_DATABASE_URL\"?");
    assertThatThrownBy(() -> read("[kafka]\nsasl.mechanisn = PLAIN", Map.of(), Map.of()))
        .hasMessageContaining("kafka.sasl_mechanism");
  }

  @Test
  void aValueOutOfRangeSaysWhatIsAllowed() {
    assertThatThrownBy(() -> read("[topics]\npartitions = 0", Map.of(), Map.of()))
        .hasMessageContainingAll("spillway.ini:2", "from 1 to 1,024");
  }

  @Test
  void kafkaPropertiesPassThroughAndSecretsAreNotShown() throws IOException {
    Settings settings =
        read(
            "[kafka]\nsasl.jaas.config = M required password=\"a#b\";\n[database]\nurl = jdbc:postgresql://h/d?password=hush&user=me",
            Map.of("SPILLWAY_KAFKA_SECURITY_PROTOCOL", "SASL_SSL"),
            Map.of());
    assertThat(settings.kafkaProperties())
        .containsOnly(
            entry("security.protocol", "SASL_SSL"),
            entry("sasl.jaas.config", "M required password=\"a#b\";"));
    assertThat(settings.all().stream().map(settings::shown))
        .noneMatch(shown -> shown.contains("a#b") || shown.contains("hush"));
  }

  @Test
  void settingAValueKeepsCommentsAndLineEndsAndIsPrivate() throws IOException {
    Files.writeString(
        home().settingsFile(),
        "; mine\r\n[Split]\r\n# tuned\r\n  Size=1KB # why\r\n\r\n# next\r\n[topics]\r\n",
        StandardCharsets.UTF_16);
    SettingsFile file = new SettingsFile(home());
    set(file, KnownSettings.SPLIT_SIZE, "2KB");
    set(file, KnownSettings.TOPICS_PREFIX, "mine");
    set(file, KnownSettings.DATABASE_PASSWORD, " \"odd\" ");
    assertThat(Files.readString(home().settingsFile()))
        .isEqualTo(
            "; mine\r\n[Split]\r\n# tuned\r\n  Size=2KB # why\r\n\r\n# next\r\n[topics]\r\nprefix = mine\r\n\r\n[database]\r\npassword = \" \"odd\" \"\r\n");
    assertThat(Settings.read(home(), Map.of(), Map.of()).get(KnownSettings.DATABASE_PASSWORD))
        .isEqualTo(" \"odd\" ");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(home().settingsFile())))
        .isEqualTo("rw-------");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "/data  # the big disk|/data",
        "\u00A0/data|/data",
        "/a#b;c|/a#b;c",
        "\"a # b\" ; note|a # b"
      })
  void aCommentAfterAValueIsNoPartOfIt(String written, String value) throws IOException {
    assertThat(read("[blobs]\nurl =" + written, Map.of(), Map.of()).get(KnownSettings.BLOBS_URL))
        .isEqualTo(value);
  }

  @Test
  void aWrongValueIsNotStored() {
    SettingsFile file = new SettingsFile(home());
    assertThatThrownBy(() -> set(file, KnownSettings.SPLIT_SIZE, "big"))
        .hasMessageContaining("a size");
    assertThatThrownBy(() -> set(file, KnownSettings.BLOBS_URL, "x\n[database]"))
        .hasMessageContaining("line break");
    assertThat(home().settingsFile()).doesNotExist();
  }

  private static void set(SettingsFile file, Setting<?> setting, String value) {
    file.setAll(Map.of(setting, Optional.of(value)));
  }
}

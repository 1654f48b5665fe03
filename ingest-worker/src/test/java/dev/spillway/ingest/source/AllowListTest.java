package dev.spillway.ingest.source;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.common.home.Home;
import dev.spillway.common.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AllowListTest {
  @TempDir Path folder;

  private AllowList allowing(String... places) {
    return new AllowList(
        Settings.read(
            new Home(folder),
            Map.of(
                "SPILLWAY_SOURCES_ALLOW",
                Stream.of(places)
                    .map(place -> folder.resolve(place).toString())
                    .collect(joining(" , "))),
            Map.of()));
  }

  private Path file(String name) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.writeString(folder.resolve(name), "<a/>");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "in/../out/a.xml",
        "in/link.xml",
        "in/door/a.xml",
        "in/door/../out/a.xml",
        "inbox/a.xml",
        "out/absent.xml",
        "in/absent/../../out/a.xml"
      })
  void nothingLeadsOutOrTellsWhatIsThere(String path) throws IOException {
    file("in/a.xml");
    file("inbox/a.xml");
    Files.createSymbolicLink(folder.resolve("in/link.xml"), file("out/a.xml"));
    Files.createSymbolicLink(folder.resolve("in/door"), folder.resolve("out"));

    assertThatThrownBy(() -> allowing("in").open(folder + "/" + path))
        .hasMessageContaining("sources.allow");
    assertThatThrownBy(
            () -> allowing("in").open("file://" + folder + "/" + path.replace("..", "%2E%2E")))
        .hasMessageContaining("sources.allow");
  }

  @Test
  void aFolderMayComeLaterAndMayBeALink() throws IOException {
    AllowList allowed = allowing("other", "later");
    assertThatThrownBy(() -> allowed.open(folder + "/later/a.xml"))
        .hasMessageEndingWith("there is no such file");

    Files.createSymbolicLink(folder.resolve("later"), file("disk/a.xml").getParent());

    assertThat(allowed.open(folder + "/later/a.xml").size()).isEqualTo(4);
  }

  @Test
  void aLinkThatIsPutInAFilesPlaceIsNotFollowed() throws IOException {
    Source source = allowing("in").open(file("in/a.xml").toString());
    Files.delete(folder.resolve("in/a.xml"));
    Files.createSymbolicLink(folder.resolve("in/a.xml"), file("out/a.xml"));

    assertThatThrownBy(() -> source.open(0, 9)).hasMessageContaining("changed");
  }

  @Test
  void itGovernsDtdsToo() throws IOException {
    String source = file("in/a.xml").toString();
    file("in/a.dtd");
    Files.createSymbolicLink(folder.resolve("in/link.dtd"), file("out/b.dtd"));

    assertThat(allowing("in").open(source).neighbours().resolve(null, "a.dtd", null)).isPresent();
    assertThat(allowing("in").open(source).neighbours().resolve(null, "../out/b.dtd", null))
        .isEmpty();
    assertThat(allowing("in").open(source).neighbours().resolve(null, "link.dtd", null)).isEmpty();
    assertThat(allowing("in/a.xml").open(source).neighbours().resolve(null, "a.dtd", null))
        .isEmpty();
  }
}

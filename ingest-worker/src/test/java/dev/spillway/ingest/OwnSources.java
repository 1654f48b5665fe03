package dev.spillway.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.file.TempFolder;
import dev.spillway.common.home.Home;
import dev.spillway.common.settings.Settings;
import dev.spillway.ingest.source.Content;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.find.Found;
import dev.spillway.ingest.source.find.Sources;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** Reads sources as a command does, with no services. */
public final class OwnSources implements AutoCloseable {
  /** The warnings, and the waits that were announced. */
  public final List<String> told = new CopyOnWriteArrayList<>();

  public final Sources sources;
  private final TempFolder temp;

  public OwnSources(Path home, Map<String, String> variables) {
    this.temp = new TempFolder(home.resolve("tmp"));
    this.sources =
        new Sources(
            Settings.read(new Home(home), variables, Map.of()),
            Sources.Trust.OWN,
            temp,
            () -> Files.createTempFile(temp.path(), "copy", ""),
            () -> {
              throw new IOException("there is no blob store");
            },
            told::add);
  }

  /** Reads all of a source, makes sure that it has not changed, and closes it. */
  public static String text(Source source) throws IOException {
    try (source;
        InputStream content = Content.open(source, bytes -> {})) {
      String text = new String(content.readAllBytes(), UTF_8);
      source.checkUnchanged();
      return text;
    }
  }

  public String text(String location) throws IOException {
    return text(sources.open(location, location));
  }

  /** The texts in an archive, by their paths. */
  public Map<String, String> members(String location) throws IOException {
    Map<String, String> texts = new LinkedHashMap<>();
    for (Source member : sources.unpacked(sources.open(location, location), told::add)) {
      texts.put(member.location().replace(location + "!/", ""), text(member));
    }
    return texts;
  }

  /** The sources in a folder, by their paths. */
  public List<String> list(String folder) {
    return sources.list(folder, told::add).orElseThrow().stream()
        .map(Found::location)
        .map(location -> location.replace(folder, "").replaceFirst("^/", ""))
        .toList();
  }

  @Override
  public void close() throws IOException {
    sources.close();
    temp.close();
  }
}

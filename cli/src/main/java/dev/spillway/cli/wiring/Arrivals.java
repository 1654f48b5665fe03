package dev.spillway.cli.wiring;

import dev.spillway.ingest.collect.FileNames;
import dev.spillway.ingest.collect.Found;
import dev.spillway.ingest.collect.LocalFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Tells which files in a folder are complete: those that have stayed as they are for some time. */
final class Arrivals {
  private record Seen(String version, long since) {}

  private final Path folder;
  private final Duration settling;
  private final Map<String, Seen> seen = new TreeMap<>();

  Arrivals(Path folder, Duration settling) {
    this.folder = folder;
    this.settling = settling;
  }

  /** Looks again, and returns them in the order of their names. A DTD, say, is none of them. */
  List<Found> complete() throws IOException {
    Map<String, String> now = LocalFiles.list(folder, 1);
    now.keySet()
        .removeIf(name -> FileNames.isHiddenOrTemporary(name) || FileNames.isCompanion(name));
    seen.keySet().retainAll(now.keySet());
    now.forEach(
        (name, version) ->
            seen.merge(
                name,
                new Seen(version, System.nanoTime()),
                (before, fresh) -> before.version().equals(version) ? before : fresh));
    List<Found> still =
        seen.entrySet().stream()
            .filter(file -> System.nanoTime() - file.getValue().since() >= settling.toNanos())
            .map(
                file ->
                    new Found(
                        folder.resolve(file.getKey()).toString(),
                        file.getKey(),
                        file.getValue().version()))
            .toList();
    Set<Path> written =
        LocalFiles.beingWritten(still.stream().map(file -> Path.of(file.location())).toList());
    return still.stream().filter(file -> !written.contains(Path.of(file.location()))).toList();
  }
}

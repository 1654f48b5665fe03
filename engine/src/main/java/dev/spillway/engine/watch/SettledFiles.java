package dev.spillway.engine.watch;

import dev.spillway.ingest.source.find.FileNames;
import dev.spillway.ingest.source.find.Found;
import dev.spillway.ingest.source.find.LocalFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Tells which files in a folder are complete: those that have stayed as they are for some time. */
final class SettledFiles {
  /** A file that was first seen at one moment, and has been as it is since another. */
  private record Seen(long first, String version, long since) {}

  private final Path folder;
  private final Duration settling;
  private final Map<String, Seen> seen = new TreeMap<>();

  SettledFiles(Path folder, Duration settling) {
    this.folder = folder;
    this.settling = settling;
  }

  /**
   * Looks again, and returns them in the order of their names. A DTD, say, is none of them. A file
   * waits for those before it that came before it had settled; so a stream of new ones starves
   * none.
   */
  List<Found> complete() throws IOException {
    Map<String, String> now = LocalFiles.list(folder, 1);
    now.keySet()
        .removeIf(name -> FileNames.isHiddenOrTemporary(name) || FileNames.isCompanion(name));
    seen.keySet().retainAll(now.keySet());
    long moment = System.nanoTime();
    now.forEach(
        (name, version) ->
            seen.merge(
                name,
                new Seen(moment, version, moment),
                (before, fresh) ->
                    before.version().equals(version)
                        ? before
                        : new Seen(before.first(), version, moment)));
    Set<Path> still = new HashSet<>();
    seen.forEach(
        (name, file) -> {
          if (moment - file.since() >= settling.toNanos()) {
            still.add(folder.resolve(name));
          }
        });
    still.removeAll(LocalFiles.beingWritten(still));
    List<Found> complete = new ArrayList<>();
    long longestWait = -1;
    for (Map.Entry<String, Seen> file : seen.entrySet()) {
      Path path = folder.resolve(file.getKey());
      if (!still.contains(path)) {
        longestWait = Math.max(longestWait, moment - file.getValue().first());
      } else if (longestWait < moment - file.getValue().since() - settling.toNanos()) {
        complete.add(new Found(path.toString(), file.getKey(), file.getValue().version()));
      }
    }
    return complete;
  }
}

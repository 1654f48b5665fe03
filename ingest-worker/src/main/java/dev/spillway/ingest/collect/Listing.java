package dev.spillway.ingest.collect;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Phrases;
import dev.spillway.ingest.remote.Servers;
import dev.spillway.ingest.source.FileSource;
import dev.spillway.ingest.source.Url;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Turns a folder or a pattern into files. */
final class Listing {
  private Listing() {}

  /**
   * Nothing if the path is neither. One that exists is no pattern, whatever it has in its name.
   *
   * @param check fails for a folder that may not be listed
   */
  static Optional<List<Found>> local(Path path, Consumer<Path> check, Consumer<String> warn)
      throws IOException {
    Optional<Glob> glob =
        Files.isDirectory(path)
            ? Optional.of(Glob.whole(path.toString()))
            : Files.exists(path) ? Optional.empty() : Glob.in(path.toString());
    if (glob.isEmpty()) {
      return Optional.empty();
    }
    Path folder = Path.of(glob.get().folder());
    check.accept(folder);
    if (!Files.isDirectory(folder.toAbsolutePath())) {
      throw new IOException("there is no folder " + folder);
    }
    Path whole = FileSource.absolute(folder);
    Map<String, String> versions = LocalFiles.list(whole, glob.get().depth());
    return Optional.of(
        chosen(
                glob.get(),
                versions,
                file -> FileNames.isSource(file, whole.resolve(file)),
                path.toString(),
                warn)
            .stream()
            .map(
                file ->
                    new Found(
                        whole.resolve(file).toString(),
                        folder.resolve(file).toString(),
                        requireNonNull(versions.get(file))))
            .toList());
  }

  /** Nothing if the URL is neither. */
  static Optional<List<Found>> remote(Url url, Servers servers, Consumer<String> warn)
      throws IOException {
    Optional<Glob> pattern = url.isWeb() ? Optional.empty() : Glob.in(url.path());
    if (pattern.isPresent() ? isFile(url, servers) : !servers.isFolder(url)) {
      return Optional.empty();
    }
    Glob glob = pattern.orElse(Glob.whole(url.path()));
    Map<String, String> versions =
        servers.list(url.withPath(glob.folder()), glob.start(), glob.depth());
    List<Found> found = new ArrayList<>();
    for (String file :
        chosen(glob, versions, path -> FileNames.isSource(path, null), url.toString(), warn)) {
      Url each = url.withPath(glob.folder() + file);
      found.add(new Found(each.whole(), each.toString(), requireNonNull(versions.get(file))));
    }
    return Optional.of(found);
  }

  static void tellOfOthers(String where, List<String> others, Consumer<String> warn) {
    if (!others.isEmpty()) {
      warn.accept(
          where
              + ": passed over "
              + Phrases.count(others.size(), "file")
              + " that "
              + (others.size() == 1 ? "is no source: " : "are no sources, such as ")
              + Phrases.oneLine(others.get(0)));
    }
  }

  private static boolean isFile(Url url, Servers servers) {
    try {
      return servers.version(url).isPresent();
    } catch (IOException noFile) {
      return false;
    }
  }

  private static List<String> chosen(
      Glob glob,
      Map<String, String> versions,
      Predicate<String> isSource,
      String where,
      Consumer<String> warn) {
    // A pattern that says how its files end says which are meant.
    boolean named = glob.pattern().matches(".*[^*]");
    Map<Boolean, List<String>> byIsSource =
        versions.keySet().stream()
            .filter(path -> !FileNames.isHiddenOrTemporary(path))
            .filter(glob.matcher())
            .sorted()
            .collect(Collectors.partitioningBy(path -> named || isSource.test(path)));
    tellOfOthers(where, requireNonNull(byIsSource.get(false)), warn);
    return requireNonNull(byIsSource.get(true));
  }
}

package dev.spillway.ingest.source.find;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Phrases;
import dev.spillway.ingest.source.Content;
import dev.spillway.ingest.source.FileSource;
import dev.spillway.ingest.source.Url;
import dev.spillway.ingest.source.remote.RemoteFile;
import dev.spillway.ingest.source.remote.Servers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Turns a folder or a pattern into files. Several threads may share it. */
final class Listing {
  private static final int MOST_REMEMBERED = 100_000;

  private final Servers servers;

  /** By URL and version, so that a schedule does not ask for the same starts in each run. */
  private final Map<String, Boolean> likeXml = new ConcurrentHashMap<>();

  Listing(Servers servers) {
    this.servers = servers;
  }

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
                versions.keySet(),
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
  Optional<List<Found>> remote(Url url, Consumer<String> warn) throws IOException {
    Optional<Glob> pattern = url.isWeb() ? Optional.empty() : Glob.in(url.path());
    if (pattern.isPresent() ? isFile(url) : !servers.isFolder(url)) {
      return Optional.empty();
    }
    Glob glob = pattern.orElse(Glob.whole(url.path()));
    Map<String, RemoteFile> files =
        servers.list(url.withPath(glob.folder()), glob.start(), glob.depth());
    Predicate<String> isSource =
        path -> FileNames.isSource(path, () -> startsLikeXml(requireNonNull(files.get(path))));
    return Optional.of(
        chosen(glob, files.keySet(), isSource, url.toString(), warn).stream()
            .map(path -> requireNonNull(files.get(path)))
            .map(
                file ->
                    new Found(file.url().whole(), file.url().toString(), file.version().orElse("")))
            .toList());
  }

  private boolean startsLikeXml(RemoteFile file) {
    String key = file.url().whole() + "\n" + file.version().orElse("");
    Boolean known = likeXml.get(key);
    if (known != null) {
      return known;
    }
    try {
      Optional<Boolean> found = file.start(FileNames.START).map(Content::startsLikeXml);
      if (found.isPresent() && likeXml.size() < MOST_REMEMBERED) {
        likeXml.put(key, found.get());
      }
      return found.orElse(true);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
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

  private boolean isFile(Url url) {
    try {
      return servers.stat(url).version().isPresent();
    } catch (IOException noFile) {
      return false;
    }
  }

  private static List<String> chosen(
      Glob glob,
      Set<String> paths,
      Predicate<String> isSource,
      String where,
      Consumer<String> warn) {
    // A pattern that says how its files end says which are meant.
    boolean named = glob.pattern().matches(".*[^*]");
    Map<Boolean, List<String>> byIsSource =
        paths.stream()
            .filter(path -> !FileNames.isHiddenOrTemporary(path))
            .filter(glob.matcher())
            .sorted()
            .collect(Collectors.partitioningBy(path -> named || isSource.test(path)));
    tellOfOthers(where, requireNonNull(byIsSource.get(false)), warn);
    return requireNonNull(byIsSource.get(true));
  }
}

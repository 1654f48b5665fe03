package dev.spillway.ingest.source.find;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Looks at the files of this machine. */
public final class LocalFiles {
  private LocalFiles() {}

  /**
   * The version of each file below a folder, by its path from there. Links to folders are not
   * followed.
   */
  public static Map<String, String> list(Path folder, int depth) throws IOException {
    Path root = folder.toRealPath();
    Map<String, String> versions = new HashMap<>();
    Files.walkFileTree(
        root,
        Set.of(),
        depth,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult preVisitDirectory(Path inner, BasicFileAttributes attributes) {
            return FileNames.isHiddenOrTemporary(root.relativize(inner).toString())
                ? FileVisitResult.SKIP_SUBTREE
                : FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes)
              throws IOException {
            // A link that leads nowhere is listed, so that its job fails.
            boolean dangling = attributes.isSymbolicLink() && !Files.exists(file);
            (dangling ? Optional.of("dangling") : version(file))
                .ifPresent(version -> versions.put(root.relativize(file).toString(), version));
            return FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFileFailed(Path file, IOException e) throws IOException {
            if (e instanceof NoSuchFileException
                || FileNames.isHiddenOrTemporary(root.relativize(file).toString())) {
              return FileVisitResult.CONTINUE;
            }
            throw e;
          }
        });
    return versions;
  }

  /** A text that changes with a file; nothing if there is no such file. */
  public static Optional<String> version(Path file) throws IOException {
    try {
      BasicFileAttributes found = Files.readAttributes(file, BasicFileAttributes.class);
      return found.isRegularFile()
          ? Optional.of(found.size() + " " + found.lastModifiedTime().toMillis())
          : Optional.empty();
    } catch (NoSuchFileException gone) {
      return Optional.empty();
    }
  }

  /** When a file was last written or moved. */
  public static Instant arrival(Path file) throws IOException {
    return ((java.nio.file.attribute.FileTime) Files.getAttribute(file, "unix:ctime")).toInstant();
  }

  /**
   * Those of some files that a process has open for writing, as a copy that has stalled does. Only
   * Linux tells, and only of the processes that this user may look at.
   */
  public static Set<Path> beingWritten(Collection<Path> files) {
    Map<Path, Path> byRealPath = new HashMap<>();
    for (Path file : files) {
      try {
        byRealPath.put(file.toRealPath(), file);
      } catch (IOException gone) {
        // Nobody writes to it there.
      }
    }
    Set<Path> written = new HashSet<>();
    if (!byRealPath.isEmpty()) {
      ProcessHandle.allProcesses()
          .forEach(
              process ->
                  addWritten(Path.of("/proc/" + process.pid() + "/fd"), byRealPath, written));
    }
    return written;
  }

  private static void addWritten(Path descriptors, Map<Path, Path> byRealPath, Set<Path> written) {
    try (DirectoryStream<Path> links = Files.newDirectoryStream(descriptors)) {
      for (Path link : links) {
        try {
          Path file = byRealPath.get(Files.readSymbolicLink(link));
          if (file != null
              && Files.getPosixFilePermissions(link, LinkOption.NOFOLLOW_LINKS)
                  .contains(PosixFilePermission.OWNER_WRITE)) {
            written.add(file);
          }
        } catch (IOException closed) {
          // It was open a moment ago.
        }
      }
    } catch (IOException | DirectoryIteratorException notToBeSeen) {
      // It has ended, is another user's, or this is not Linux.
    }
  }
}

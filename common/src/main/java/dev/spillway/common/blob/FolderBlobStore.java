package dev.spillway.common.blob;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.api.Internal;
import dev.spillway.common.file.PrivateFiles;
import dev.spillway.common.file.TempFolder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Blobs as files in a folder, which several processes or machines may share. */
public final class FolderBlobStore implements BlobStore, BlobSweeper {
  /** Ends the name of a blob that a sweep has set aside, to look at its time once more. */
  private static final String ASIDE = ".aside";

  private static final String DRAFTS = "drafts";

  private final Path root;
  private final TempFolder drafts;

  /** Drafts lie inside the store, because a file can be moved in one step only within a disk. */
  public FolderBlobStore(Path root) {
    this.root = root;
    this.drafts = new TempFolder(root.resolve(DRAFTS));
  }

  @Override
  public BlobRef put(InputStream content) throws IOException {
    PrivateFiles.createFolder(root);
    Path draft = Files.createTempFile(drafts.path(), "blob", "");
    try (FileChannel channel = FileChannel.open(draft, StandardOpenOption.WRITE)) {
      BlobRef blob = BlobRef.copy(content, Channels.newOutputStream(channel));
      Path file = fileOf(blob);
      if (!touch(file, Files.getLastModifiedTime(draft))) {
        channel.force(true);
        Path folder = Files.createDirectories(requireNonNull(file.getParent()));
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        try (FileChannel entries = FileChannel.open(folder)) {
          entries.force(true);
        }
      }
      return blob;
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  @Override
  public InputStream open(BlobRef blob, long from) throws IOException {
    Path file = fileOf(blob);
    FileChannel content;
    try {
      content = FileChannel.open(file);
    } catch (NoSuchFileException absent) {
      content = FileChannel.open(Files.exists(aside(file)) ? aside(file) : file);
    }
    return Channels.newInputStream(content.position(from));
  }

  @Override
  @Internal
  public Swept sweep(Predicate<String> wanted, Instant before, boolean pretend) throws IOException {
    Swept swept = Swept.NOTHING;
    for (Path folder : entries(root, "[0-9a-f][0-9a-f]")) {
      for (Path left : entries(folder, "*" + ASIDE)) {
        putBack(left, Path.of(left.toString().replaceFirst("\\.[a-z]+$", "")));
      }
      for (Path file : entries(folder, "[0-9a-f]".repeat(64))) {
        try {
          if (!wanted.test(String.valueOf(file.getFileName()))) {
            long size = Files.size(file);
            swept = swept.and(isOlder(file, before) && (pretend || remove(file, before)), size);
          }
        } catch (NoSuchFileException taken) {
          // Another sweep has dealt with it.
        }
      }
    }
    return swept;
  }

  /**
   * A writer that comes before the move leaves a new time, and one that comes after it a new file.
   */
  private static boolean remove(Path file, Instant before) throws IOException {
    Files.move(file, aside(file), StandardCopyOption.ATOMIC_MOVE);
    if (isOlder(aside(file), before)) {
      Files.delete(aside(file));
      return true;
    }
    putBack(aside(file), file);
    return false;
  }

  private static void putBack(Path aside, Path file) throws IOException {
    touch(aside, FileTime.from(Instant.now()));
    Files.move(aside, file, StandardCopyOption.ATOMIC_MOVE);
  }

  /** Says whether the file is there, with its new time. */
  private static boolean touch(Path file, FileTime time) throws IOException {
    try {
      Files.setLastModifiedTime(file, time);
      return Files.exists(file);
    } catch (NoSuchFileException absent) {
      return false;
    }
  }

  private static boolean isOlder(Path file, Instant before) throws IOException {
    return Files.getLastModifiedTime(file).toInstant().isBefore(before);
  }

  private static Path aside(Path file) {
    return Path.of(file + ASIDE);
  }

  private static List<Path> entries(Path folder, String glob) throws IOException {
    List<Path> entries = new ArrayList<>();
    if (Files.isDirectory(folder)) {
      try (DirectoryStream<Path> found = Files.newDirectoryStream(folder, glob)) {
        found.forEach(entries::add);
      }
    }
    return entries;
  }

  /** The folder of unfinished blobs, for its owner to sweep and close. */
  @Internal
  public TempFolder drafts() {
    return drafts;
  }

  private Path fileOf(BlobRef blob) {
    return root.resolve(blob.sha256().substring(0, 2)).resolve(blob.sha256());
  }
}

package dev.spillway.common.file;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A private folder for one process's temp files, created when it is first needed. The process holds
 * a lock in it, which ends with the process, so others can tell an abandoned folder from a busy
 * one.
 */
public final class TempFolder implements AutoCloseable {
  private static final String LOCK = ".lock";

  /**
   * Starts the names of this process's folders. A sweep must not so much as open their locks:
   * closing any channel to a file ends all of the process's locks on it.
   */
  private static final String OWN = UUID.randomUUID() + "-";

  private final Path parent;
  private @Nullable Path path;
  private @Nullable FileChannel lock;

  public TempFolder(Path parent) {
    this.parent = parent;
  }

  /** Returns the folder, and creates it on the first call. */
  public synchronized Path path() throws IOException {
    while (path == null) {
      sweep();
      Path lockFile = Files.createTempFile(PrivateFiles.createFolder(parent), OWN, LOCK);
      FileChannel channel =
          FileChannel.open(lockFile, StandardOpenOption.WRITE, StandardOpenOption.CREATE);
      channel.lock();
      if (Files.exists(lockFile)) {
        lock = channel;
        path = PrivateFiles.createFolder(folderOf(lockFile));
      } else {
        channel.close(); // Another process's sweep came between creating and locking.
      }
    }
    return path;
  }

  /** Deletes the folders that dead processes left. */
  public void sweep() throws IOException {
    if (!Files.isDirectory(parent)) {
      return;
    }
    try (DirectoryStream<Path> locks = Files.newDirectoryStream(parent, "*" + LOCK)) {
      for (Path lockFile : locks) {
        if (!String.valueOf(lockFile.getFileName()).startsWith(OWN)) {
          deleteIfAbandoned(lockFile);
        }
      }
    }
  }

  @Override
  public synchronized void close() throws IOException {
    if (path != null && lock != null) {
      PrivateFiles.deleteTree(path);
      Files.deleteIfExists(Path.of(path + LOCK));
      lock.close();
      path = null;
    }
  }

  private static void deleteIfAbandoned(Path lockFile) throws IOException {
    try (FileChannel channel = FileChannel.open(lockFile, StandardOpenOption.WRITE)) {
      if (channel.tryLock() != null) {
        PrivateFiles.deleteTree(folderOf(lockFile));
        Files.deleteIfExists(lockFile);
      }
    } catch (NoSuchFileException | AccessDeniedException | OverlappingFileLockException e) {
      // Someone else has swept it, is sweeping it, or owns it.
    }
  }

  private static Path folderOf(Path lockFile) {
    String name = lockFile.toString();
    return Path.of(name.substring(0, name.length() - LOCK.length()));
  }
}

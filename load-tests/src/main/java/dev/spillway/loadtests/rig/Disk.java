package dev.spillway.loadtests.rig;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;

/** A file system in memory for one folder, which can be filled to the last block and freed. */
public final class Disk implements AutoCloseable {
  /** Only what is stored takes memory. */
  private static final long ROOMY = 8L << 30;

  /** It cannot shrink below what is stored, which may be growing. */
  private static final long MARGIN = 64 << 20;

  private final Path folder;
  private final Path ballast;

  /** Creates the folder, and mounts a tmpfs on it. That takes Linux, and root. */
  public Disk(Path folder) throws IOException {
    this.folder = Files.createDirectories(folder);
    this.ballast = folder.resolve("ballast");
    run("mount", "-t", "tmpfs", "-o", "mode=700,size=" + ROOMY, "tmpfs", folder.toString());
  }

  /** Takes all the room that there is. Called again, it takes what has been freed since. */
  public void fill() throws IOException {
    FileStore store = Files.getFileStore(folder);
    if (!Files.exists(ballast)) {
      resize(store.getTotalSpace() - store.getUnallocatedSpace() + MARGIN);
    }
    byte[] block = new byte[64 << 10];
    try (OutputStream out =
        Files.newOutputStream(ballast, StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
      while (store.getUnallocatedSpace() > 0) {
        out.write(block);
      }
    } catch (IOException full) {
      if (!Files.exists(ballast)) {
        throw full;
      }
    }
  }

  public void free() throws IOException {
    Files.delete(ballast);
    resize(ROOMY);
  }

  /** Unmounts it, even if processes that were killed have not yet let go. */
  @Override
  public void close() throws IOException {
    run("umount", "--lazy", folder.toString());
  }

  private void resize(long bytes) throws IOException {
    run("mount", "-o", "remount,size=" + bytes, folder.toString());
  }

  private static void run(String... command) throws IOException {
    Process process = new ProcessBuilder(List.of(command)).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.onExit().join().exitValue() != 0) {
      throw new IOException(output.lines().findFirst().orElse(command[0] + " failed"));
    }
  }
}

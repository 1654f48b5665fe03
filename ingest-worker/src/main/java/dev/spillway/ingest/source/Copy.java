package dev.spillway.ingest.source;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.file.PrivateFiles;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.option.TempFiles;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;

/** A source that had to be put into a temp file, since it can be read only once or only whole. */
public final class Copy implements Source {
  /** Writes all of a source. */
  @FunctionalInterface
  public interface Filler {
    void writeTo(Path file) throws IOException;
  }

  private final String name;
  private final String location;
  private final Path file;
  private final long size;
  private final String fingerprint;
  private final EntityResolver neighbours;
  private final Attachments attachments;
  private final Runnable release;
  private final AtomicBoolean closed = new AtomicBoolean();

  /** Wraps a temp file, which {@code release} gives up when this is closed. */
  public Copy(
      String name,
      String location,
      Path file,
      String fingerprint,
      EntityResolver neighbours,
      Attachments attachments,
      Runnable release)
      throws IOException {
    this.attachments = attachments;
    this.name = name;
    this.location = location;
    this.file = file;
    this.size = Files.size(file);
    this.fingerprint = fingerprint;
    this.neighbours = neighbours;
    this.release = release;
  }

  /** Makes a copy of its own, whose fingerprint is that of all its content. */
  public static Copy of(String name, String location, TempFiles tempFiles, Filler filler)
      throws IOException {
    Path file = tempFiles.create();
    try {
      filler.writeTo(file);
      try (InputStream content = Files.newInputStream(file)) {
        String hash = BlobRef.copy(content, OutputStream.nullOutputStream()).sha256();
        return new Copy(
            name,
            location,
            file,
            hash,
            EntityResolver.NONE,
            Attachments.NONE,
            () -> PrivateFiles.deleteIfPossible(file));
      }
    } catch (IOException | RuntimeException e) {
      Files.deleteIfExists(file);
      throw e;
    }
  }

  /** The same, of a stream, which is left open. */
  public static Copy of(String name, String location, TempFiles tempFiles, InputStream content)
      throws IOException {
    return of(
        name,
        location,
        tempFiles,
        file -> {
          try (OutputStream out = Files.newOutputStream(file)) {
            content.transferTo(out);
          }
        });
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public String location() {
    return location;
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public String fingerprint() {
    return fingerprint;
  }

  @Override
  public InputStream open(long from, long to) throws IOException {
    return LimitedStream.of(file, from, to - from);
  }

  @Override
  public void checkUnchanged() {}

  @Override
  public EntityResolver neighbours() {
    return neighbours;
  }

  @Override
  public Attachments attachments() {
    return attachments;
  }

  @Override
  public boolean isCopy() {
    return true;
  }

  @Override
  public void close() {
    if (!closed.getAndSet(true)) {
      release.run();
    }
  }
}

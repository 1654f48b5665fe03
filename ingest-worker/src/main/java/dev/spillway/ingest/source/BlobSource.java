package dev.spillway.ingest.source;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.xml.option.EntityResolver;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;

/** A source in the blob store, which every worker can read where it lies. */
public final class BlobSource implements Source {
  private final String name;
  private final String location;
  private final BlobRef blob;
  private final BlobStore store;

  private BlobSource(String name, String location, BlobStore store) {
    this.name = BlobRef.nameIn(location).isEmpty() ? name : BlobRef.nameIn(location);
    this.location = location;
    this.blob = BlobRef.ofUrl(location);
    this.store = store;
  }

  /** Fails unless the store has a blob of the size that the location gives. */
  public static BlobSource of(String name, String location, BlobStore store) throws IOException {
    BlobSource source = new BlobSource(name, location, store);
    try (InputStream end = store.open(source.blob, Math.max(0, source.size() - 1))) {
      if (end.readNBytes(2).length != Math.min(1, source.size())) {
        throw new IOException("the blob has another size");
      }
    } catch (NoSuchFileException absent) {
      throw new IOException(
          "it is not in the blob store\nSend it again, and see that all processes have the same blobs.url.",
          absent);
    }
    return source;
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
    return blob.size();
  }

  @Override
  public String fingerprint() {
    return blob.sha256();
  }

  @Override
  public InputStream open(long from, long to) throws IOException {
    return new LimitedStream(store.open(blob, from), to - from);
  }

  @Override
  public void checkUnchanged() {}

  @Override
  public EntityResolver neighbours() {
    return EntityResolver.NONE;
  }
}

package dev.spillway.ingest.source.remote;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.spillway.ingest.source.Copy;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.Url;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Copies a file from a web server. However often the transfer breaks, the copy is one version. */
final class Download implements Copy.Filler {
  private static final Server.Stat ANY = new Server.Stat(-1, "", false);
  private static final int BLOCK = 64 << 10;

  private final Server server;
  private final Url url;
  private final Server.Stat seen;
  private final Patience patience;
  private @Nullable InputStream begun;

  /** Takes any transfer from the start that has begun already. */
  Download(
      Server server, Url url, Server.Stat seen, @Nullable InputStream begun, Patience patience) {
    this.server = server;
    this.url = url;
    this.seen = seen;
    this.begun = begun;
    this.patience = patience;
  }

  @Override
  public void writeTo(Path file) throws IOException {
    Retries retries = new Retries(url, patience);
    if (seen.version().isEmpty()) {
      // Nothing tells that the content is still the same, so a broken transfer starts over.
      retries.get(() -> copy(begun == null ? whole() : begun, file));
      return;
    }
    try {
      long end = seen.size() < 0 ? Long.MAX_VALUE : seen.size();
      copy(new Resuming(server, url, seen, 0, end, patience).startingWith(begun), file);
    } catch (Refused e) {
      if (!Source.CHANGED.equals(e.getMessage())) {
        throw e;
      }
      long had = Files.size(file);
      long size = retries.get(() -> completeIfTheSame(file, had));
      if (had > 0 && seen.size() >= 0 && size != seen.size()) {
        throw e;
      }
    }
  }

  /** Some servers give the same bytes a new version in each answer. Returns the file's size. */
  private long completeIfTheSame(Path file, long had) throws IOException {
    try (InputStream content = whole();
        FileChannel copy = FileChannel.open(file, READ, WRITE).truncate(had)) {
      InputStream earlier = Channels.newInputStream(copy);
      for (byte[] block = earlier.readNBytes(BLOCK);
          block.length > 0;
          block = earlier.readNBytes(BLOCK)) {
        if (!Arrays.equals(block, content.readNBytes(block.length))) {
          throw Refused.changed();
        }
      }
      return had + content.transferTo(Channels.newOutputStream(copy));
    }
  }

  private InputStream whole() throws IOException {
    return server.open(url, ANY, 0, Long.MAX_VALUE);
  }

  private long copy(InputStream content, Path file) throws IOException {
    begun = null;
    try (content;
        OutputStream out = Files.newOutputStream(file)) {
      return content.transferTo(out);
    }
  }
}

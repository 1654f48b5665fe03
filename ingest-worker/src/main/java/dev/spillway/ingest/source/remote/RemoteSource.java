package dev.spillway.ingest.source.remote;

import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.Url;
import dev.spillway.xml.option.EntityResolver;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import org.jspecify.annotations.Nullable;

/** A file on a server that serves ranges of it. */
final class RemoteSource implements Source {
  /** The start is looked at often, and so is kept; a small file then takes one request. */
  static final int HEAD = 256 << 10;

  private final Server server;
  private final Url url;
  private final Server.Stat seen;
  private final Patience patience;
  private final byte[] head;

  /** Whether all of it came with the first answer, so that nothing more need be asked. */
  private final boolean complete;

  /** Takes any transfer from the start that has begun already, and ends it. */
  RemoteSource(
      Server server, Url url, Server.Stat seen, @Nullable InputStream begun, Patience patience)
      throws IOException {
    this.server = server;
    this.url = url;
    this.seen = seen;
    this.patience = patience;
    this.complete = begun != null && seen.size() <= HEAD;
    try (InputStream start =
        new Resuming(server, url, seen, 0, Math.min(HEAD, seen.size()), patience)
            .startingWith(begun)) {
      this.head = start.readAllBytes();
    }
  }

  @Override
  public String name() {
    return url.toString();
  }

  @Override
  public String location() {
    return url.whole();
  }

  @Override
  public long size() {
    return seen.size();
  }

  @Override
  public String fingerprint() {
    return seen.fingerprint();
  }

  @Override
  public InputStream open(long from, long to) {
    long end = Math.min(to, seen.size());
    int start = (int) Math.min(from, head.length);
    return new SequenceInputStream(
        new ByteArrayInputStream(
            head, start, (int) Math.max(0, Math.min(end, head.length) - start)),
        new Resuming(server, url, seen, Math.max(from, head.length), end, patience));
  }

  @Override
  public void checkUnchanged() throws IOException {
    if (!complete) {
      new Retries(url, patience)
          .get(
              () -> {
                server.checkUnchanged(url, seen);
                return seen;
              });
    }
  }

  /** Nothing is fetched over the network for a DTD. */
  @Override
  public EntityResolver neighbours() {
    return EntityResolver.NONE;
  }
}

package dev.spillway.ingest.source.remote;

import dev.spillway.ingest.source.Copy;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.Url;
import dev.spillway.xml.option.TempFiles;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A file as its server showed it. Only one from {@link Servers#fetch} holds anything to close. */
public final class RemoteFile implements Closeable {
  private final Server server;
  private final Url url;
  private final Server.Stat seen;
  private final @Nullable InputStream begun;
  private final Patience patience;

  RemoteFile(Server server, Url url, Server.Answer answer, Patience patience) {
    this.server = server;
    this.url = url;
    this.seen = answer.stat();
    this.begun = answer.content();
    this.patience = patience;
  }

  public Url url() {
    return url;
  }

  /** A text that changes with the file; nothing if only its content can tell. */
  public Optional<String> version() {
    return seen.version().isEmpty() ? Optional.empty() : Optional.of(seen.fingerprint());
  }

  /** The first bytes of a file that was listed; nothing if the server refuses them. */
  public Optional<byte[]> start(int length) throws IOException {
    int wanted = (int) Math.min(length, seen.size());
    if (wanted == 0) {
      return Optional.of(new byte[0]);
    }
    return new Retries(url, patience)
        .get(
            () -> {
              try (InputStream in = server.open(url, seen, 0, wanted)) {
                return Optional.of(in.readNBytes(wanted));
              } catch (Refused refused) {
                return Optional.empty();
              }
            });
  }

  /** Opens it, once. One that cannot be read again in ranges is copied now. */
  public Source open(TempFiles tempFiles) throws IOException {
    if (seen.ranges()
        && (begun == null || seen.size() <= RemoteSource.HEAD || server.servesAgain(url, seen))) {
      return new RemoteSource(server, url, seen, begun, patience);
    }
    return Copy.of(
        url.toString(), url.whole(), tempFiles, new Download(server, url, seen, begun, patience));
  }

  @Override
  public void close() throws IOException {
    if (begun != null) {
      begun.close();
    }
  }
}

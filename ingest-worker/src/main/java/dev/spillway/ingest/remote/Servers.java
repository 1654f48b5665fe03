package dev.spillway.ingest.remote;

import dev.spillway.common.settings.Known;
import dev.spillway.common.settings.Settings;
import dev.spillway.ingest.source.Copy;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.Url;
import dev.spillway.xml.option.TempFiles;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/**
 * The servers of all schemes. The library for one is loaded when it is first used. Several threads
 * may share it.
 */
public final class Servers implements Closeable {
  /** A server that has never answered is more likely a wrong name than an outage. */
  private static final Duration FIRST_CONTACT = Duration.ofSeconds(5);

  private final Settings settings;
  private final Predicate<Url> allowed;
  private final boolean ownHostIsAllowed;
  private final Duration patience;
  private final Map<String, Server> servers = new ConcurrentHashMap<>();
  private final Set<String> reached = ConcurrentHashMap.newKeySet();

  /** Redirects may lead to what is {@code allowed} and, if so told, to the host that was asked. */
  public Servers(Settings settings, Predicate<Url> allowed, boolean ownHostIsAllowed) {
    this.settings = settings;
    this.allowed = allowed;
    this.ownHostIsAllowed = ownHostIsAllowed;
    this.patience = Duration.ofSeconds(settings.get(Known.SOURCES_RETRY_SECONDS));
  }

  /** Opens a file. One that cannot be read in ranges is copied at once. */
  public Source open(Url url, TempFiles tempFiles) throws IOException {
    Server server = of(url);
    Server.Stat seen = ask(url, () -> server.stat(url));
    if (seen.ranges()) {
      return new RemoteSource(server, url, seen, patience);
    }
    return Copy.of(
        url.toString(), url.whole(), tempFiles, file -> download(server, url, seen, file));
  }

  /** A text that changes with a file; nothing if only its content can tell. */
  public Optional<String> version(Url url) throws IOException {
    Server.Stat seen = ask(url, () -> of(url).stat(url));
    return seen.version().isEmpty() ? Optional.empty() : Optional.of(seen.fingerprint());
  }

  public boolean isFolder(Url url) throws IOException {
    return !url.isWeb() && (url.path().endsWith("/") || ask(url, () -> of(url).isFolder(url)));
  }

  /** The version of each file below a folder; see {@link Server#list}. */
  public Map<String, String> list(Url folder, String start, int depth) throws IOException {
    Map<String, String> versions = new HashMap<>();
    ask(folder, () -> of(folder).list(folder, start, depth))
        .forEach((path, seen) -> versions.put(path, seen.fingerprint()));
    return versions;
  }

  @Override
  public void close() throws IOException {
    for (Server server : servers.values()) {
      server.close();
    }
  }

  /**
   * Copies a file. With no version to tell that the content is the same, or with one that is new in
   * each answer, a broken transfer must start over.
   */
  private void download(Server server, Url url, Server.Stat seen, Path file) throws IOException {
    if (!seen.version().isEmpty()) {
      try {
        copy(
            new Resuming(
                server, url, seen, 0, seen.size() < 0 ? Long.MAX_VALUE : seen.size(), patience),
            file);
        return;
      } catch (Refused e) {
        if (Files.size(file) > 0 || !Source.CHANGED.equals(e.getMessage())) {
          throw e;
        }
      }
    }
    new Retries(url, patience)
        .get(() -> copy(server.open(url, new Server.Stat(-1, "", false), 0, Long.MAX_VALUE), file));
  }

  private static long copy(InputStream content, Path file) throws IOException {
    try (content;
        OutputStream out = Files.newOutputStream(file)) {
      return content.transferTo(out);
    }
  }

  private <T> T ask(Url url, Retries.Attempt<T> question) throws IOException {
    boolean known = reached.contains(url.host()) || patience.compareTo(FIRST_CONTACT) < 0;
    T answer = new Retries(url, known ? patience : FIRST_CONTACT).get(question);
    reached.add(url.host());
    return answer;
  }

  private Server of(Url url) {
    return servers.computeIfAbsent(
        url.isWeb() ? "http" : url.scheme(),
        scheme ->
            switch (scheme) {
              case "s3" -> S3Server.create(settings);
              case "sftp" -> SftpServer.create(settings);
              default -> new WebServer(new WebCredentials(settings), allowed, ownHostIsAllowed);
            });
  }
}

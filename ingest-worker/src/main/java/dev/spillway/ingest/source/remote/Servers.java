package dev.spillway.ingest.source.remote;

import dev.spillway.common.settings.Settings;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.Url;
import dev.spillway.xml.option.TempFiles;
import java.io.Closeable;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * The servers of all schemes. The library for one is loaded when it is first used. Several threads
 * may share it.
 */
public final class Servers implements Closeable {
  private final Settings settings;
  private final Predicate<Url> allowed;
  private final boolean ownHostIsAllowed;
  private final Supplier<Patience> patience;
  private final Map<String, Server> servers = new ConcurrentHashMap<>();
  private final Set<String> reached = ConcurrentHashMap.newKeySet();

  /**
   * Redirects may lead to what is {@code allowed} and, if so told, to the host that was asked.
   *
   * @param tell hears of each wait that a server asks for
   */
  public Servers(
      Settings settings, Predicate<Url> allowed, boolean ownHostIsAllowed, Consumer<String> tell) {
    this(settings, allowed, ownHostIsAllowed, () -> Patience.of(settings, tell));
  }

  Servers(
      Settings settings,
      Predicate<Url> allowed,
      boolean ownHostIsAllowed,
      Supplier<Patience> patience) {
    this.settings = settings;
    this.allowed = allowed;
    this.ownHostIsAllowed = ownHostIsAllowed;
    this.patience = patience;
  }

  /** Opens a file. One that cannot be read in ranges is copied at once. */
  public Source open(Url url, TempFiles tempFiles) throws IOException {
    try (RemoteFile file = fetch(url)) {
      return file.open(tempFiles);
    }
  }

  /** Looks at a file that is likely to be read, for the caller to close. */
  public RemoteFile fetch(Url url) throws IOException {
    return new RemoteFile(of(url), url, ask(url, () -> of(url).fetch(url)), patience.get());
  }

  /** Looks at a file, and has as little of it sent as can be. */
  public RemoteFile stat(Url url) throws IOException {
    return file(url, ask(url, () -> of(url).stat(url)));
  }

  /** A file that is read in ranges, as it was when its source had some fingerprint. */
  public RemoteFile known(Url url, String fingerprint) {
    return file(url, Server.Stat.of(fingerprint));
  }

  public boolean isFolder(Url url) throws IOException {
    return !url.isWeb() && (url.path().endsWith("/") || ask(url, () -> of(url).isFolder(url)));
  }

  /** The files below a folder, by their paths from it; see {@link Server#list}. */
  public Map<String, RemoteFile> list(Url folder, String start, int depth) throws IOException {
    Map<String, RemoteFile> files = new HashMap<>();
    ask(folder, () -> of(folder).list(folder, start, depth))
        .forEach(
            (path, seen) -> files.put(path, file(folder.withPath(folder.path() + path), seen)));
    return files;
  }

  @Override
  public void close() throws IOException {
    for (Server server : servers.values()) {
      server.close();
    }
  }

  private RemoteFile file(Url url, Server.Stat seen) {
    return new RemoteFile(of(url), url, new Server.Answer(seen, null), patience.get());
  }

  private <T> T ask(Url url, Retries.Attempt<T> question) throws IOException {
    Retries retries = new Retries(url, patience.get());
    T answer = (reached.contains(url.host()) ? retries : retries.atFirstContact()).get(question);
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
              default ->
                  new WebServer(
                      new WebRequests(new WebCredentials(settings), allowed, ownHostIsAllowed),
                      patience.get());
            });
  }
}

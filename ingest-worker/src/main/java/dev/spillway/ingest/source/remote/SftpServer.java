package dev.spillway.ingest.source.remote;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.settings.Settings;
import dev.spillway.ingest.source.Url;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.sshd.sftp.client.SftpClient;
import org.apache.sshd.sftp.client.SftpClientFactory;
import org.apache.sshd.sftp.common.SftpConstants;
import org.apache.sshd.sftp.common.SftpException;

/** Reads over SFTP. A path is from the server's root or, after "/~/", from the user's folder. */
final class SftpServer implements Server {
  @FunctionalInterface
  private interface Question<T> {
    T ask(SftpClient client) throws IOException;
  }

  /** Links may form a circle. */
  private static final int DEEPEST = 32;

  private final SshLogins logins;

  private SftpServer(Settings settings) {
    this.logins = new SshLogins(settings);
  }

  /** Its caller names no class of the library, and so loads none. */
  static Server create(Settings settings) {
    return new SftpServer(settings);
  }

  @Override
  public Stat stat(Url file) throws IOException {
    SftpClient.Attributes found = ask(file, client -> client.stat(pathOf(file)));
    if (!found.isRegularFile()) {
      throw new Refused("this is not a file");
    }
    return statOf(found);
  }

  @Override
  public InputStream open(Url file, Stat seen, long from, long to) throws IOException {
    SftpClient client = connect(file);
    try {
      if (!statOf(client.stat(pathOf(file))).equals(seen)) {
        throw Refused.changed();
      }
      InputStream content = client.read(pathOf(file));
      content.skipNBytes(from);
      return new FilterInputStream(content) {
        @Override
        public void close() throws IOException {
          client.close();
        }
      };
    } catch (IOException e) {
      client.close();
      throw explain(e);
    }
  }

  @Override
  public boolean isFolder(Url url) throws IOException {
    return ask(url, client -> client.stat(pathOf(url))).isDirectory();
  }

  @Override
  public Map<String, Stat> list(Url folder, String start, int depth) throws IOException {
    return ask(
        folder,
        client -> {
          Map<String, Stat> files = new HashMap<>();
          collect(client, pathOf(folder), "", Math.min(DEEPEST, depth), files);
          return files;
        });
  }

  @Override
  public void close() {
    logins.close();
  }

  private static void collect(
      SftpClient client, String root, String below, int depth, Map<String, Stat> files)
      throws IOException {
    for (SftpClient.DirEntry entry : entries(client, root + below)) {
      String path = below + entry.getFilename();
      SftpClient.Attributes found = entry.getAttributes();
      if (entry.getFilename().startsWith(".") || entry.getFilename().contains("/")) {
        continue;
      } else if (found.isDirectory() && depth > 1) {
        collect(client, root, path + "/", depth - 1, files);
      } else if (found.isSymbolicLink()) {
        found = target(client, root + path).orElse(found);
      }
      // A link that leads nowhere is listed, so that its job fails.
      if (found.isRegularFile() || found.isSymbolicLink()) {
        files.put(path, statOf(found));
      }
    }
  }

  private static Collection<SftpClient.DirEntry> entries(SftpClient client, String folder)
      throws IOException {
    try {
      return client.readEntries(folder);
    } catch (UncheckedIOException e) {
      IOException cause = explain(requireNonNull(e.getCause()));
      String why =
          "the folder " + Phrases.oneLine(folder) + " cannot be listed: " + Failure.reason(cause);
      throw cause instanceof Refused ? new Refused(why) : new IOException(why, cause);
    }
  }

  private static Optional<SftpClient.Attributes> target(SftpClient client, String link)
      throws IOException {
    try {
      return Optional.of(client.stat(link));
    } catch (SftpException dangling) {
      return Optional.empty();
    }
  }

  private <T> T ask(Url url, Question<T> question) throws IOException {
    try (SftpClient client = connect(url)) {
      return question.ask(client);
    } catch (IOException e) {
      throw explain(e);
    }
  }

  private SftpClient connect(Url url) throws IOException {
    return SftpClientFactory.instance().createSftpClient(logins.session(url));
  }

  private static IOException explain(IOException thrown) {
    return switch (thrown instanceof SftpException answer
        ? answer.getStatus()
        : SftpConstants.SSH_FX_OK) {
      case SftpConstants.SSH_FX_NO_SUCH_FILE, SftpConstants.SSH_FX_NO_SUCH_PATH -> Refused.absent();
      case SftpConstants.SSH_FX_PERMISSION_DENIED -> new Refused("the server denies permission");
      default -> thrown;
    };
  }

  private static String pathOf(Url url) {
    return url.path().replaceFirst("^/~(?=/|$)", ".");
  }

  private static Stat statOf(SftpClient.Attributes file) {
    return new Stat(file.getSize(), String.valueOf(file.getModifyTime()), true);
  }
}

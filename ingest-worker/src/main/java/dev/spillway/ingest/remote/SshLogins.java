package dev.spillway.ingest.remote;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.settings.Known;
import dev.spillway.common.settings.Settings;
import dev.spillway.ingest.source.Url;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.config.hosts.HostConfigEntryResolver;
import org.apache.sshd.client.config.hosts.KnownHostEntry;
import org.apache.sshd.client.keyverifier.KnownHostsServerKeyVerifier;
import org.apache.sshd.client.keyverifier.RejectAllServerKeyVerifier;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.NamedFactory;
import org.apache.sshd.common.NamedResource;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.SshException;
import org.apache.sshd.common.config.keys.FilePasswordProvider;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.keyprovider.KeyIdentityProvider;
import org.apache.sshd.common.signature.Signature;
import org.apache.sshd.common.util.security.SecurityUtils;
import org.apache.sshd.core.CoreModuleProperties;
import org.jspecify.annotations.Nullable;

/** Logs in to SSH servers whose keys are known, and keeps one session for each user and host. */
final class SshLogins implements Closeable {
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final Path SSH = Path.of(System.getProperty("user.home"), ".ssh");
  private static final List<String> USUAL_KEYS = List.of("id_ed25519", "id_ecdsa", "id_rsa");

  private final Settings settings;
  private final Path knownHosts;
  private final Map<String, Login> logins = new ConcurrentHashMap<>();

  /** A client for each, since a client offers the same kinds of host key to all its servers. */
  private final class Login {
    private @Nullable SshClient client;
    private @Nullable ClientSession session;
    private volatile boolean stranger;

    synchronized ClientSession session(Url url) throws IOException {
      if (session != null && session.isOpen()) {
        return session;
      }
      close();
      try {
        session = logIn(url);
        return session;
      } catch (IOException | RuntimeException e) {
        close();
        throw e;
      }
    }

    private ClientSession logIn(Url url) throws IOException {
      String host = url.host().replaceFirst(":[0-9]+$", "").replaceAll("[\\[\\]]", "");
      int port =
          url.host().matches(".*:[0-9]+")
              ? Integer.parseInt(url.host().replaceFirst(".*:", ""))
              : SshConstants.DEFAULT_PORT;
      String[] user = url.user().split(":", 2);
      List<KeyPair> keys = keys();
      client = start(host, port);
      stranger = false;
      ClientSession fresh =
          client
              .connect(
                  user[0].isEmpty() ? System.getProperty("user.name") : Url.unescaped(user[0]),
                  host,
                  port)
              .verify(PATIENCE)
              .getSession();
      keys.forEach(fresh::addPublicKeyIdentity);
      String password =
          user.length > 1 ? Url.unescaped(user[1]) : settings.get(Known.SFTP_PASSWORD);
      if (!password.isEmpty()) {
        fresh.addPasswordIdentity(password);
      }
      try {
        fresh.auth().verify(PATIENCE);
      } catch (SshException e) {
        throw stranger
            ? new Refused(
                "the server's key is not the one in %s, or that has none for it%nCheck the key, and add it: ssh-keyscan -p %d %s >> %1$s"
                    .formatted(knownHosts, port, host))
            : e.getDisconnectCode() == SshConstants.SSH2_DISCONNECT_NO_MORE_AUTH_METHODS_AVAILABLE
                ? new Refused(
                    "the server refuses the login\nCheck the user in the URL, and the settings sftp.key and sftp.password.")
                : e;
      }

      return fresh;
    }

    private SshClient start(String host, int port) throws IOException {
      SshClient fresh = SshClient.setUpDefaultClient();
      // A configuration of ssh could lead an allowed name to any host.
      fresh.setHostConfigEntryResolver(HostConfigEntryResolver.EMPTY);
      fresh.setKeyIdentityProvider(KeyIdentityProvider.EMPTY_KEYS_PROVIDER);
      KnownHostsServerKeyVerifier known =
          new KnownHostsServerKeyVerifier(RejectAllServerKeyVerifier.INSTANCE, knownHosts);
      fresh.setServerKeyVerifier(
          (asking, address, key) -> {
            stranger = !known.verifyServerKey(asking, address, key);
            return !stranger;
          });
      Set<String> kinds = kindsOfKnownKeys(host, port);
      List<NamedFactory<Signature>> knownFirst = new ArrayList<>(fresh.getSignatureFactories());
      knownFirst.sort(
          Comparator.comparing(
              kind -> !kinds.contains(KeyUtils.getCanonicalKeyType(kind.getName()))));
      fresh.setSignatureFactories(knownFirst);
      CoreModuleProperties.NIO_WORKERS.set(fresh, 2);
      CoreModuleProperties.HEARTBEAT_INTERVAL.set(fresh, Duration.ofSeconds(10));
      CoreModuleProperties.HEARTBEAT_NO_REPLY_MAX.set(fresh, 3);
      fresh.start();
      return fresh;
    }

    synchronized void close() {
      if (client != null) {
        client.stop();
      }
      client = null;
      session = null;
    }
  }

  SshLogins(Settings settings) {
    String named = settings.get(Known.SFTP_KNOWN_HOSTS);
    this.settings = settings;
    this.knownHosts = named.isEmpty() ? SSH.resolve("known_hosts") : Path.of(named);
  }

  ClientSession session(Url url) throws IOException {
    return logins
        .computeIfAbsent(url.user() + "@" + url.host(), unused -> new Login())
        .session(url);
  }

  @Override
  public void close() {
    logins.values().forEach(Login::close);
  }

  /** A server has several keys, of which only some may be known. */
  private Set<String> kindsOfKnownKeys(String host, int port) throws IOException {
    return !Files.exists(knownHosts)
        ? Set.of()
        : KnownHostEntry.readKnownHostEntries(knownHosts).stream()
            .filter(entry -> entry.isHostMatch(host, port))
            .map(entry -> entry.getKeyEntry().getKeyType())
            .collect(Collectors.toSet());
  }

  private List<KeyPair> keys() throws Refused {
    String named = settings.get(Known.SFTP_KEY);
    FilePasswordProvider passphrase =
        FilePasswordProvider.of(settings.get(Known.SFTP_KEY_PASSPHRASE));
    List<KeyPair> keys = new ArrayList<>();
    for (Path file :
        named.isEmpty()
            ? USUAL_KEYS.stream().map(SSH::resolve).toList()
            : List.of(Path.of(named))) {
      try (InputStream in = Files.newInputStream(file)) {
        Optional.ofNullable(
                SecurityUtils.loadKeyPairIdentities(
                    null, NamedResource.ofName(file.toString()), in, passphrase))
            .orElseThrow(() -> new IOException("it is no private key"))
            .forEach(keys::add);
      } catch (IOException | GeneralSecurityException | RuntimeException e) {
        if (!named.isEmpty()) {
          throw new Refused(
              "cannot use the key "
                  + file
                  + ": "
                  + Failure.reason(e)
                  + "\nIf it is encrypted, check the setting sftp.key_passphrase.");
        }
      }
    }
    return keys;
  }
}

package dev.spillway.ingest.source.remote;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.settings.KnownSettings;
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
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.config.hosts.HostConfigEntryResolver;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.NamedResource;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.SshException;
import org.apache.sshd.common.config.keys.FilePasswordProvider;
import org.apache.sshd.common.keyprovider.KeyIdentityProvider;
import org.apache.sshd.common.util.security.SecurityUtils;
import org.apache.sshd.core.CoreModuleProperties;
import org.jspecify.annotations.Nullable;

/** Logs in to SSH servers whose keys are known, and keeps one session for each user and host. */
final class SshLogins implements Closeable {
  private static final String BY_KEY = "publickey";
  private static final String BY_PASSWORD = "password,keyboard-interactive";
  private static final String KEY_FIRST = BY_KEY + "," + BY_PASSWORD;
  private static final String PASSWORD_FIRST = BY_PASSWORD + "," + BY_KEY;
  private static final Path SSH = Path.of(System.getProperty("user.home"), ".ssh");
  private static final List<String> USUAL_KEYS = List.of("id_ed25519", "id_ecdsa", "id_rsa");

  private final Settings settings;
  private final Path knownHosts;
  private final Map<String, Login> logins = new ConcurrentHashMap<>();

  /** A client for each, since a client offers the same kinds of host key to all its servers. */
  private final class Login {
    private @Nullable SshClient client;
    private @Nullable ClientSession session;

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

    /** A server may hang up after a few failed tries, before the right means has had its turn. */
    private ClientSession logIn(Url url) throws IOException {
      String[] user = url.user().split(":", 2);
      String name = user[0].isEmpty() ? System.getProperty("user.name") : Url.unescaped(user[0]);
      String password =
          user.length > 1 ? Url.unescaped(user[1]) : settings.get(KnownSettings.SFTP_PASSWORD);
      List<KeyPair> keys = keys();
      List<String> orders;
      if (password.isEmpty() || keys.isEmpty()) {
        orders = List.of(password.isEmpty() ? BY_KEY : BY_PASSWORD);
      } else if (user.length > 1 || settings.get(KnownSettings.SFTP_KEY).isEmpty()) {
        orders = List.of(PASSWORD_FIRST, KEY_FIRST);
      } else {
        orders = List.of(KEY_FIRST, PASSWORD_FIRST);
      }
      for (String order : orders) {
        Optional<ClientSession> fresh = tryOnce(url, name, password, keys, order);
        if (fresh.isPresent()) {
          return fresh.get();
        }
        close();
      }
      throw refusedLogin();
    }

    /** Returns nothing if the server hangs up on the tries. */
    private Optional<ClientSession> tryOnce(
        Url url, String name, String password, List<KeyPair> keys, String order)
        throws IOException {
      String host = url.host().replaceFirst(":[0-9]+$", "").replaceAll("[\\[\\]]", "");
      int port =
          url.host().matches(".*:[0-9]+")
              ? Integer.parseInt(url.host().replaceFirst(".*:", ""))
              : SshConstants.DEFAULT_PORT;
      KnownHosts known = new KnownHosts(knownHosts, host, port);
      client = newClient();
      known.guard(client);
      CoreModuleProperties.PREFERRED_AUTHS.set(client, order);
      client.start();
      ClientSession fresh = client.connect(name, host, port).verify(Patience.SILENCE).getSession();
      keys.forEach(fresh::addPublicKeyIdentity);
      if (!password.isEmpty()) {
        fresh.addPasswordIdentity(password);
      }
      try {
        fresh.auth().verify(Patience.SILENCE);
        return Optional.of(fresh);
      } catch (SshException e) {
        if (known.refusal().isPresent()) {
          throw known.refusal().get();
        } else if (isHangUp(e)) {
          return Optional.empty();
        }
        throw e.getDisconnectCode() == SshConstants.SSH2_DISCONNECT_NO_MORE_AUTH_METHODS_AVAILABLE
            ? refusedLogin()
            : e;
      }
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
    String named = settings.get(KnownSettings.SFTP_KNOWN_HOSTS);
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

  private static SshClient newClient() {
    SshClient fresh = SshClient.setUpDefaultClient();
    // A configuration of ssh could lead an allowed name to any host.
    fresh.setHostConfigEntryResolver(HostConfigEntryResolver.EMPTY);
    fresh.setKeyIdentityProvider(KeyIdentityProvider.EMPTY_KEYS_PROVIDER);
    CoreModuleProperties.NIO_WORKERS.set(fresh, 2);
    CoreModuleProperties.HEARTBEAT_INTERVAL.set(fresh, Duration.ofSeconds(10));
    CoreModuleProperties.HEARTBEAT_NO_REPLY_MAX.set(fresh, 3);
    // It also ends the wait for an answer from SFTP, which can hang while the heart beats.
    CoreModuleProperties.IDLE_TIMEOUT.set(fresh, Patience.SILENCE);
    return fresh;
  }

  /** Servers give one of these reasons after too many tries, and the library gives the last too. */
  private static boolean isHangUp(SshException failure) {
    return switch (failure.getDisconnectCode()) {
      case SshConstants.SSH2_DISCONNECT_PROTOCOL_ERROR,
          SshConstants.SSH2_DISCONNECT_BY_APPLICATION ->
          true;
      case SshConstants.SSH2_DISCONNECT_NO_MORE_AUTH_METHODS_AVAILABLE ->
          !Failure.reason(failure).startsWith("No more authentication methods");
      default -> false;
    };
  }

  private static Refused refusedLogin() {
    return new Refused(
        "the server refuses the login\nCheck the user in the URL, and the settings sftp.key and sftp.password.");
  }

  private List<KeyPair> keys() throws Refused {
    String named = settings.get(KnownSettings.SFTP_KEY);
    FilePasswordProvider passphrase =
        FilePasswordProvider.of(settings.get(KnownSettings.SFTP_KEY_PASSPHRASE));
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

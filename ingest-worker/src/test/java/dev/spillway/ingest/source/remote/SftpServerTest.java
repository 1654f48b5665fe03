package dev.spillway.ingest.source.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.OwnSources;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.sshd.certificate.OpenSshCertificateBuilder;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.config.keys.OpenSshCertificate;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.config.keys.writer.openssh.OpenSSHKeyPairResourceWriter;
import org.apache.sshd.common.file.virtualfs.VirtualFileSystemFactory;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.apache.sshd.core.CoreModuleProperties;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.server.session.ServerSession;
import org.apache.sshd.sftp.server.DirectoryHandle;
import org.apache.sshd.sftp.server.Handle;
import org.apache.sshd.sftp.server.SftpEventListener;
import org.apache.sshd.sftp.server.SftpSubsystemFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SftpServerTest {
  private final Path folder;
  private final Path served;
  private final SshServer server = SshServer.setUpDefaultServer();
  private final KeyPair host = newKey();
  private final KeyPair authority = newKey();
  private final KeyPair own = newKey();
  private final List<String> opened = new CopyOnWriteArrayList<>();
  private final Map<String, String> variables = new HashMap<>();

  SftpServerTest(@TempDir Path folder) throws Exception {
    this.folder = folder;
    this.served = Files.createDirectory(folder.resolve("served"));
    Files.writeString(served.resolve("a.xml"), "<a/>");
    SftpSubsystemFactory sftp = new SftpSubsystemFactory();
    sftp.addSftpEventListener(
        new SftpEventListener() {
          @Override
          public void opening(ServerSession session, String name, Handle file) throws IOException {
            opened.add(file.getFile().toString());
            if (file.getFile().endsWith("forbidden")) {
              throw new AccessDeniedException("forbidden");
            }
          }

          @Override
          public void readingEntries(ServerSession session, String name, DirectoryHandle listed)
              throws IOException {
            if (listed.getFile().endsWith("failing")) {
              throw new IOException("the disk fails");
            } else if (listed.getFile().endsWith("breaking")) {
              session.close(true);
            }
          }
        });
    server.setHost("127.0.0.1");
    server.setKeyPairProvider(KeyPairProvider.wrap(host));
    server.setPublickeyAuthenticator(
        (name, key, session) -> name.equals("keyed") && KeyUtils.compareKeys(key, own.getPublic()));
    server.setPasswordAuthenticator(
        (name, password, session) -> name.equals("worded") && password.equals("word"));
    server.setSubsystemFactories(List.of(sftp));
    server.setFileSystemFactory(new VirtualFileSystemFactory(served));
    server.start();
    try (OutputStream out = Files.newOutputStream(folder.resolve("key"))) {
      OpenSSHKeyPairResourceWriter.INSTANCE.writePrivateKey(own, "", null, out);
    }
    variables.put("SPILLWAY_SFTP_KEY", folder.resolve("key").toString());
    variables.put("SPILLWAY_SFTP_KNOWN_HOSTS", folder.resolve("known_hosts").toString());
    variables.put("SPILLWAY_SOURCES_RETRY_SECONDS", "0");
    know("HERE HOST");
  }

  @AfterEach
  void stop() throws IOException {
    server.stop(true);
  }

  private static KeyPair newKey() throws GeneralSecurityException {
    return KeyUtils.generateKeyPair(KeyPairProvider.SSH_ED25519, 256);
  }

  private void know(String lines) throws IOException {
    Files.writeString(
        folder.resolve("known_hosts"),
        lines
            .replace("; ", "\n")
            .replace("HERE", "[127.0.0.1]:" + server.getPort())
            .replace(" HOST", " " + PublicKeyEntry.toString(host.getPublic()))
            .replace(" AUTHORITY", " " + PublicKeyEntry.toString(authority.getPublic()))
            .replace(" OTHER", " " + PublicKeyEntry.toString(own.getPublic())));
  }

  private String url(String user, String path) {
    return "sftp://" + user + "@127.0.0.1:" + server.getPort() + path;
  }

  /** The file's text, or why it cannot be had. */
  private String read(String user) throws IOException {
    try (OwnSources sources = new OwnSources(folder, variables)) {
      return sources.text(url(user, "/a.xml"));
    } catch (Failure e) {
      return e.getMessage();
    }
  }

  @Test
  void aFolderHasTheSameSourcesOnTheServerAsHereAndIsLookedIntoOnce() throws IOException {
    for (Map.Entry<String, String> file : Folders.MIXED.entrySet()) {
      Files.writeString(served.resolve(file.getKey()), file.getValue());
    }
    try (OwnSources sources = new OwnSources(folder, variables)) {
      for (String each : List.of(served.toString(), url("keyed", "/"), url("keyed", "/"))) {
        assertThat(sources.list(each)).isEqualTo(Folders.SOURCES);
      }
      assertThat(sources.told).hasSize(3).allMatch(line -> line.contains(Folders.PASSED_OVER));
    }
    assertThat(opened).containsOnlyOnce("/part-0").doesNotContain("/a.xml", "/README");
  }

  @ParameterizedTest
  @CsvSource({
    "absent, there is no such file",
    "forbidden, denies permission",
    "failing, the server cannot be read",
    "breaking, the server cannot be read"
  })
  void aListingThatFailsNamesTheFolder(String name, String why) throws IOException {
    Files.createDirectory(served.resolve(name.equals("absent") ? "other" : name));
    try (OwnSources sources = new OwnSources(folder, variables)) {
      assertThatThrownBy(() -> sources.list(url("keyed", "/" + name + "/*.xml")))
          .isInstanceOf(Failure.class)
          .hasMessageContainingAll("the folder /" + name + "/ cannot be listed", why);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "worded, word, <a/>",
    "worded:word, '', <a/>",
    "keyed:wrong, '', <a/>",
    "worded, wrong, refuses the login"
  })
  void neitherAKeyNorAPasswordCrowdsOutTheOther(String user, String password, String expected)
      throws IOException {
    // The first request only asks which means there are.
    CoreModuleProperties.MAX_AUTH_REQUESTS.set(server, 2);
    variables.put("SPILLWAY_SFTP_PASSWORD", password);

    assertThat(read(user)).contains(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          127.0.0.1 | 60  | @cert-authority HERE AUTHORITY                       | <a/>
          127.0.0.1 | 60  | @cert-authority 127.0.* AUTHORITY; HERE OTHER        | <a/>
          127.0.0.1 | 60  | HERE HOST                                            | <a/>
          127.0.0.1 | -60 | @cert-authority * AUTHORITY; HERE HOST               | <a/>
          127.0.0.1 | -60 | @cert-authority * AUTHORITY                          | no valid certificate
          elsewhere | 60  | @cert-authority * AUTHORITY                          | no valid certificate
          127.0.0.1 | 60  | @cert-authority *.example AUTHORITY                  | no valid certificate
          127.0.0.1 | 60  | @cert-authority * OTHER; HERE AUTHORITY              | no valid certificate
          127.0.0.1 | 60  | @cert-authority * HOST                               | no valid certificate
          127.0.0.1 | 60  | @cert-authority * AUTHORITY; @revoked * HOST         | marked @revoked
          127.0.0.1 | 60  | @cert-authority HERE AUTHORITY; @revoked * AUTHORITY | marked @revoked
          127.0.0.1 | 60  | HERE HOST; @revoked * HOST                           | marked @revoked
          """)
  void aCertificateIsJudgedByTheKnownAuthorities(
      String principal, int minutesLeft, String lines, String expected) throws Exception {
    OpenSshCertificate certificate =
        OpenSshCertificateBuilder.hostCertificate()
            .publicKey(host.getPublic())
            .id("host")
            .principals(List.of(principal))
            .validBefore(Instant.now().plusSeconds(60L * minutesLeft))
            .sign(authority);
    server.setHostKeyCertificateProvider(session -> List.of(certificate));
    know(lines);

    assertThat(read("keyed")).contains(expected);
  }
}

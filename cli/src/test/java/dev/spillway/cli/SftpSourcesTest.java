package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.cli.output.ExitStatus;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.config.keys.writer.openssh.OpenSSHKeyEncryptionContext;
import org.apache.sshd.common.config.keys.writer.openssh.OpenSSHKeyPairResourceWriter;
import org.apache.sshd.common.file.virtualfs.VirtualFileSystemFactory;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.server.session.ServerSession;
import org.apache.sshd.sftp.server.FileHandle;
import org.apache.sshd.sftp.server.SftpEventListener;
import org.apache.sshd.sftp.server.SftpSubsystemFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SftpSourcesTest {
  private final Site site;
  private final User user;
  private final Path served;
  private final Path knownHosts;
  private final SshServer server = SshServer.setUpDefaultServer();
  private final List<Long> offsets = new CopyOnWriteArrayList<>();
  private final AtomicInteger breaksLeft = new AtomicInteger();
  private final String mapping;

  /** The server has two keys, of which the one that a client would ask for first is not known. */
  SftpSourcesTest(@TempDir Path folder) throws Exception {
    this.site = new Site(folder);
    this.user = site.user;
    this.served = Files.createDirectories(folder.resolve("served/feeds"));
    this.mapping = user.file("shop.yaml", Site.MAPPING);
    KeyPair own = KeyUtils.generateKeyPair(KeyPairProvider.SSH_ED25519, 256);
    KeyPair host = KeyUtils.generateKeyPair(KeyPairProvider.SSH_ED25519, 256);
    SftpSubsystemFactory sftp = new SftpSubsystemFactory();
    sftp.addSftpEventListener(
        new SftpEventListener() {
          @Override
          public void reading(
              ServerSession session,
              String name,
              FileHandle file,
              long offset,
              byte[] data,
              int start,
              int length) {
            offsets.add(offset);
            if (offset > 4_000_000 && breaksLeft.getAndDecrement() > 0) {
              session.close(true);
            }
          }
        });
    server.setHost("127.0.0.1");
    server.setKeyPairProvider(
        KeyPairProvider.wrap(
            KeyUtils.generateKeyPair(KeyPairProvider.ECDSA_SHA2_NISTP256, 256), host));
    server.setPublickeyAuthenticator(
        (name, key, session) -> name.equals("feed") && KeyUtils.compareKeys(key, own.getPublic()));
    server.setSubsystemFactories(List.of(sftp));
    server.setFileSystemFactory(new VirtualFileSystemFactory(served.getParent()));
    server.start();
    OpenSSHKeyEncryptionContext encrypted = new OpenSSHKeyEncryptionContext();
    encrypted.setPassword("open sesame");
    encrypted.setCipherType("256");
    try (OutputStream out = Files.newOutputStream(folder.resolve("key"))) {
      OpenSSHKeyPairResourceWriter.INSTANCE.writePrivateKey(own, "", encrypted, out);
    }
    this.knownHosts = folder.resolve("known_hosts");
    know(host);
    user.environment.putAll(
        Map.of(
            "SPILLWAY_SFTP_KEY",
            folder.resolve("key").toString(),
            "SPILLWAY_SFTP_KEY_PASSPHRASE",
            "open sesame",
            "SPILLWAY_SFTP_KNOWN_HOSTS",
            knownHosts.toString(),
            "SPILLWAY_SOURCES_ALLOW",
            url(""),
            "SPILLWAY_SOURCES_SETTLE_SECONDS",
            "0",
            "SPILLWAY_SPLIT_SIZE",
            "512KB"));
  }

  @AfterEach
  void stop() throws IOException {
    site.close();
    server.stop(true);
  }

  private void know(KeyPair host) throws IOException {
    Files.writeString(
        knownHosts,
        "[127.0.0.1]:" + server.getPort() + " " + PublicKeyEntry.toString(host.getPublic()) + "\n");
  }

  private String url(String path) {
    return "sftp://feed@127.0.0.1:" + server.getPort() + "/feeds/" + path;
  }

  @Test
  void aFileIsReadInRangesThroughBrokenSessions() throws IOException {
    Files.writeString(served.resolve("a.xml"), Site.items(60_000));
    breaksLeft.set(3);

    assertThat(user.run("load", url("a.xml"), "--mapping", mapping, "--json").outcome())
        .isEqualTo("done records=60000 created=60000");

    assertThat(user.rows(Site.TOTALS)).containsExactly(Site.totalsOf(60_000));
    assertThat(breaksLeft).hasValueLessThan(1);
    assertThat(offsets).filteredOn(offset -> offset == 0).hasSize(1);
  }

  @Test
  void aScheduleTakesTheNewFilesOfAPattern() throws IOException {
    Files.writeString(served.resolve("1.xml"), Site.items(3));
    Files.writeString(served.resolve("2.xml.part"), "<list");
    Files.writeString(Files.createDirectory(served.resolve("old")).resolve("0.xml"), Site.items(9));
    user.run(
        "schedule",
        "add",
        "s",
        "--source",
        url("*.xml*"),
        "--mapping",
        mapping,
        "--cron",
        "0 0 1 1 *");

    assertThat(user.run("schedule", "run", "s", "--json").json()).hasSize(1);
    Files.write(served.resolve("2.xml.gz"), Site.gzip(Site.items(5)));

    assertThat(user.run("schedule", "run", "s", "--json").outcome())
        .isEqualTo("done records=5 created=2 updated=3");
    assertThat(user.rows("select source from spillway.job order by job_order"))
        .containsExactly("[\"" + url("1.xml") + "\"]", "[\"" + url("2.xml.gz") + "\"]");
  }

  @Test
  void aFolderThatCannotBeListedEndsItsSchedulesRunAsFailed() {
    user.run("schedule", "add", "s", "--source", url("gone/*.xml"), "--cron", "0 0 1 1 *");

    User.Result run = user.run("schedule", "run", "s");

    assertThat(run.status()).isEqualTo(ExitStatus.FAILED);
    assertThat(user.rows("select state, error from spillway.schedule_run"))
        .singleElement()
        .asString()
        .contains("failed", "/feeds/gone/ cannot be listed");
  }

  @Test
  void aStrangeServerAWrongUserAndAWrongPassphraseAreEachNamed() throws Exception {
    Files.writeString(served.resolve("a.xml"), Site.items(1));

    assertThat(user.run("preview", url("")).out()).contains("\"item_k\":0");
    assertThat(user.run("preview", url("b.xml")).err()).contains("b.xml: there is no such file");
    assertThat(user.run("preview", url("a.xml").replace("feed@", "other@")).err())
        .contains("refuses the login");
    assertThat(user.run("preview", url("a.xml"), "--set", "sftp.key_passphrase=wrong").err())
        .contains("sftp.key_passphrase");
    know(KeyUtils.generateKeyPair(KeyPairProvider.SSH_ED25519, 256));
    assertThat(user.run("preview", url("a.xml")).err())
        .contains("the server's key is not the one in " + knownHosts);
    Files.delete(knownHosts);
    assertThat(user.run("preview", url("a.xml")).err())
        .contains("ssh-keyscan -p " + server.getPort());
  }
}

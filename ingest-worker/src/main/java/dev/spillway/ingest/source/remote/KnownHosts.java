package dev.spillway.ingest.source.remote;

import java.io.IOException;
import java.net.SocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PublicKey;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.config.hosts.KnownHostEntry;
import org.apache.sshd.client.keyverifier.KnownHostsServerKeyVerifier;
import org.apache.sshd.client.keyverifier.RejectAllServerKeyVerifier;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.config.keys.OpenSshCertificate;
import org.apache.sshd.common.kex.KexProposalOption;
import org.apache.sshd.core.CoreModuleProperties;

/** Judges the key of one server by a known_hosts file, as ssh would. */
final class KnownHosts extends KnownHostsServerKeyVerifier {
  private static final String AUTHORITY = "cert-authority";
  private static final String REVOKED = "revoked";

  private final String host;
  private final int port;
  private volatile boolean stranger;
  private volatile boolean revoked;

  KnownHosts(Path file, String host, int port) {
    super(RejectAllServerKeyVerifier.INSTANCE, file);
    this.host = host;
    this.port = port;
  }

  /** Has a client ask first for those of the server's keys that can be judged, and judges them. */
  void guard(SshClient client) throws IOException {
    List<KnownHostEntry> entries =
        Files.exists(getPath()) ? KnownHostEntry.readKnownHostEntries(getPath()) : List.of();
    client.setSignatureFactories(
        client.getSignatureFactories().stream()
            .sorted(Comparator.comparingInt(kind -> rank(kind.getName(), entries)))
            .toList());
    // The key in a certificate that has expired, or is for another host, may still be known.
    CoreModuleProperties.ABORT_ON_INVALID_CERTIFICATE.set(client, false);
    client.setServerKeyVerifier(this);
  }

  /** Why the server was not trusted, if it was not. */
  Optional<Refused> refusal() {
    if (revoked) {
      return Optional.of(
          new Refused(
              "the server's key is marked @revoked in "
                  + getPath()
                  + "\nAsk its operator for a new one."));
    }
    return !stranger
        ? Optional.empty()
        : Optional.of(
            new Refused(
                "the server's key is not the one in %s, and has no valid certificate for %s from an authority there%nCheck the key, and add it: ssh-keyscan -p %d %2$s >> %1$s"
                    .formatted(getPath(), host, port)));
  }

  @Override
  public boolean verifyServerKey(ClientSession session, SocketAddress address, PublicKey key) {
    boolean known =
        key instanceof OpenSshCertificate certificate
            ? (checksCertificates(session) && super.verifyServerKey(session, address, key))
                || super.verifyServerKey(session, address, certificate.getCertPubKey())
            : super.verifyServerKey(session, address, key);
    stranger = !known || revoked;
    return !stranger;
  }

  @Override
  protected List<HostEntryPair> findKnownHostEntries(
      ClientSession session, SocketAddress address, Collection<HostEntryPair> all) {
    return Stream.concat(
            super.findKnownHostEntries(session, address, all).stream(),
            all.stream()
                .filter(
                    pair ->
                        isAuthority(pair.getHostEntry())
                            || REVOKED.equals(pair.getHostEntry().getMarker())))
        .toList();
  }

  @Override
  protected void handleRevokedKey(ClientSession session, SocketAddress address, PublicKey key) {
    revoked = true;
  }

  /** The library checks a certificate's signature, time and hosts in all exchanges but this. */
  private static boolean checksCertificates(ClientSession session) {
    return !session
        .getNegotiatedKexParameter(KexProposalOption.ALGORITHMS)
        .contains("group-exchange");
  }

  /** A pattern without a port, such as "*.example.com", is for all ports. */
  private boolean isAuthority(KnownHostEntry entry) {
    return AUTHORITY.equals(entry.getMarker())
        && (entry.isHostMatch(host, port) || entry.isHostMatch(host, SshConstants.DEFAULT_PORT));
  }

  /** The certificate of a known kind of key comes first, since either part of it may be trusted. */
  private int rank(String algorithm, List<KnownHostEntry> entries) {
    String kind = KeyUtils.getCanonicalKeyType(algorithm).replace("-cert-v01@openssh.com", "");
    boolean known =
        entries.stream()
            .filter(entry -> entry.getMarker() == null && entry.isHostMatch(host, port))
            .anyMatch(entry -> entry.getKeyEntry().getKeyType().equals(kind));
    if (!KeyUtils.isCertificateAlgorithm(algorithm)) {
      return known ? 1 : 3;
    }
    return entries.stream().noneMatch(this::isAuthority) ? 4 : known ? 0 : 2;
  }
}

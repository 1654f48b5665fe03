package dev.spillway.embedded.kafka;

import dev.spillway.embedded.lease.Ports;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.Reader;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Properties;
import org.apache.kafka.common.message.DescribeClusterRequestData;
import org.apache.kafka.common.requests.AbstractResponse;
import org.apache.kafka.common.requests.DescribeClusterRequest;
import org.apache.kafka.common.requests.DescribeClusterResponse;
import org.apache.kafka.common.requests.RequestHeader;
import org.apache.kafka.common.utils.Utils;

/** Tells a folder's broker from whatever else may listen on its port. */
final class ClusterId {
  private static final short VERSION = 0;
  private static final int PATIENCE_MILLIS = 3000;
  private static final int LONGEST_ANSWER = 64 << 10;

  private ClusterId() {}

  /** Whether the broker whose data is in {@code data} answers on a port. */
  static boolean answersAt(Path data, int port) throws IOException {
    Path file = data.resolve("meta.properties");
    if (!Files.exists(file)) {
      return false;
    }
    Properties stored = new Properties();
    try (Reader reader = Files.newBufferedReader(file)) {
      stored.load(reader);
    }
    return ask(port).filter(id -> id.equals(stored.getProperty("cluster.id"))).isPresent();
  }

  /**
   * Kafka's own client would take the first bytes of a stranger's answer, such as "HTTP", for a
   * length, and run out of memory.
   */
  private static Optional<String> ask(int port) {
    DescribeClusterRequest request =
        new DescribeClusterRequest(new DescribeClusterRequestData(), VERSION);
    RequestHeader header = new RequestHeader(request.apiKey(), VERSION, "spillway", 1);
    byte[] question = Utils.toArray(request.serializeWithHeader(header));
    try (Socket socket = new Socket()) {
      socket.connect(new InetSocketAddress(Ports.loopback(), port), PATIENCE_MILLIS);
      socket.setSoTimeout(PATIENCE_MILLIS);
      DataOutputStream out = new DataOutputStream(socket.getOutputStream());
      out.writeInt(question.length);
      out.write(question);
      DataInputStream in = new DataInputStream(socket.getInputStream());
      ByteBuffer answer = ByteBuffer.wrap(in.readNBytes(Math.min(in.readInt(), LONGEST_ANSWER)));
      return Optional.of(
          ((DescribeClusterResponse) AbstractResponse.parseResponse(answer, header))
              .data()
              .clusterId());
    } catch (IOException | RuntimeException notKafka) {
      return Optional.empty();
    }
  }
}

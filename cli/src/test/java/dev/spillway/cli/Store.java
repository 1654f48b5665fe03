package dev.spillway.cli;

import static org.awaitility.Awaitility.await;

import dev.spillway.embedded.lease.Ports;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;

/** An S3 store in a process of its own, on loopback. Each kind checks signatures. */
final class Store implements AutoCloseable {
  static final String KEY = "test-access-key";
  static final String SECRET = "test-secret-key";

  final S3Client client;
  private final String endpoint;
  private final Process server;

  private Store(Path folder, int port, ProcessBuilder command) throws IOException {
    this.endpoint = "http://127.0.0.1:" + port;
    this.server =
        command
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("store.log").toFile())
            .start();
    this.client =
        S3Client.builder()
            .endpointOverride(URI.create(endpoint))
            .forcePathStyle(true)
            .region(software.amazon.awssdk.regions.Region.US_EAST_1)
            .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
            .credentialsProvider(
                StaticCredentialsProvider.create(AwsBasicCredentials.create(KEY, SECRET)))
            .build();
    await()
        .atMost(Duration.ofMinutes(1))
        .ignoreExceptions()
        .until(() -> client.listBuckets().buckets().isEmpty());
  }

  /** It lists 1,000 keys at a time. */
  static Store s3Proxy(Path folder) throws IOException {
    int port = freePort(folder);
    Path settings =
        Files.writeString(
            folder.resolve("s3proxy.conf"),
            "s3proxy.endpoint=http://127.0.0.1:%d%ns3proxy.authorization=aws-v4%ns3proxy.identity=%s%ns3proxy.credential=%s%njclouds.provider=transient%n"
                .formatted(port, KEY, SECRET));
    return new Store(
        folder,
        port,
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx768m",
            "-XX:TieredStopAtLevel=1",
            "-jar",
            Path.of(System.getProperty("project.root"), "cli/target/servers/s3proxy.jar")
                .toString(),
            "--properties",
            settings.toString()));
  }

  /** Takes further variables of MinIO's. */
  static Store minio(Path folder, Map<String, String> more) throws IOException {
    int port = freePort(folder);
    ProcessBuilder command =
        new ProcessBuilder(
            Tools.require("minio").toString(),
            "server",
            "--quiet",
            "--certs-dir",
            folder.resolve("certs").toString(),
            "--address",
            "127.0.0.1:" + port,
            folder.resolve("objects").toString());
    command
        .environment()
        .putAll(
            Map.of(
                "MINIO_ROOT_USER",
                KEY,
                "MINIO_ROOT_PASSWORD",
                SECRET,
                "MINIO_UPDATE",
                "off",
                "MINIO_BROWSER",
                "off"));
    command.environment().putAll(more);
    return new Store(folder, port, command);
  }

  /** The settings that lead here. */
  Map<String, String> environment() {
    return Map.of(
        "SPILLWAY_S3_ENDPOINT",
        endpoint,
        "SPILLWAY_S3_ACCESS_KEY",
        KEY,
        "SPILLWAY_S3_SECRET_KEY",
        SECRET);
  }

  /** Returns the object's ETag. */
  String put(String bucket, String key, String content) {
    return client
        .putObject(request -> request.bucket(bucket).key(key), RequestBody.fromString(content))
        .eTag()
        .replace("\"", "");
  }

  @Override
  public void close() {
    server.destroyForcibly().onExit().join();
    client.close();
  }

  private static int freePort(Path folder) throws IOException {
    return new Ports(folder.resolve("port")).choose(1).get(0);
  }
}

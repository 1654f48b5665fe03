package dev.spillway.ingest.remote;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.settings.Known;
import dev.spillway.common.settings.Settings;
import dev.spillway.ingest.source.Url;
import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** The AWS SDK's client as the settings ask for it, with its failures as ours. */
final class S3 implements Closeable {
  private final S3Client client;

  S3(Settings settings) {
    String endpoint =
        first(
            settings.get(Known.S3_ENDPOINT),
            System.getenv("AWS_ENDPOINT_URL_S3"),
            System.getenv("AWS_ENDPOINT_URL"));
    String region =
        first(
            settings.get(Known.S3_REGION),
            System.getenv("AWS_REGION"),
            System.getenv("AWS_DEFAULT_REGION"),
            "us-east-1");
    S3ClientBuilder builder =
        S3Client.builder()
            .httpClientBuilder(UrlConnectionHttpClient.builder())
            .region(software.amazon.awssdk.regions.Region.of(region))
            // Many servers that are not Amazon's know none of the newer checksums.
            .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
            .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED);
    if (endpoint.isEmpty()) {
      builder.crossRegionAccessEnabled(true);
    } else {
      builder.endpointOverride(URI.create(endpoint)).forcePathStyle(true);
    }
    String key = settings.get(Known.S3_ACCESS_KEY);
    String secret = settings.get(Known.S3_SECRET_KEY);
    if (key.isEmpty() != secret.isEmpty()) {
      throw Failure.usage("the settings s3.access_key and s3.secret_key go together");
    } else if (!key.isEmpty()) {
      builder.credentialsProvider(
          StaticCredentialsProvider.create(AwsBasicCredentials.create(key, secret)));
    }
    this.client = builder.build();
  }

  static String keyOf(Url url) {
    return url.path().substring(1);
  }

  /** Makes a request. The server's own message is left out, since it may name the access key. */
  <T> T call(Function<S3Client, T> request) throws IOException {
    try {
      return request.apply(client);
    } catch (S3Exception e) {
      String code =
          e.awsErrorDetails() == null
              ? ""
              : requireNonNullElse(e.awsErrorDetails().errorCode(), "");
      String answer = ("S3 answers with status " + e.statusCode() + " " + code).strip();
      throw switch (e.statusCode()) {
        case 404 ->
            code.equals("NoSuchBucket") ? new Refused("there is no such bucket") : Refused.absent();
        case 412, 416 -> Refused.changed();
        case 401, 403 -> new Refused(answer + "\nCheck the AWS credentials, and what they may do.");
        default ->
            e.statusCode() >= 500 || e.isThrottlingException()
                ? new IOException(answer)
                : new Refused(answer);
      };
    } catch (SdkException e) {
      throw Failure.reason(e).startsWith("Unable to load credentials")
          ? new Refused(
              "there are no credentials for S3\nGive them as to any AWS tool, or in the settings s3.access_key and s3.secret_key.")
          : new IOException(Failure.reason(e), e);
    }
  }

  @Override
  public void close() {
    client.close();
  }

  private static String first(@Nullable String... choices) {
    return Stream.of(choices)
        .filter(choice -> choice != null && !choice.isEmpty())
        .findFirst()
        .orElse("");
  }
}

package dev.spillway.ingest.source.remote;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.ingest.source.Url;
import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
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
  /** How the SDK says that it found none, or that the session which gave them has ended since. */
  private static final Pattern NO_CREDENTIALS =
      Pattern.compile(
          "(?i)^Unable to load credentials|session .*expired|re-?authenticate|Status Code: 401");

  private final AwsProfile profile = new AwsProfile();
  private final S3Client client;

  S3(Settings settings) {
    Optional<URI> endpoint =
        given(settings.get(KnownSettings.S3_ENDPOINT)).map(URI::create).or(profile::endpoint);
    String region =
        given(settings.get(KnownSettings.S3_REGION)).or(profile::region).orElse("us-east-1");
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
      builder.endpointOverride(endpoint.get()).forcePathStyle(true);
    }
    String key = settings.get(KnownSettings.S3_ACCESS_KEY);
    String secret = settings.get(KnownSettings.S3_SECRET_KEY);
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
        case 401, 403 ->
            new Refused(
                answer
                    + "\nCheck the AWS credentials, and what they may do: a folder, a pattern and the blob store also need s3:ListBucket.");
        default ->
            e.statusCode() >= 500 || e.isThrottlingException()
                ? new IOException(answer)
                : new Refused(answer);
      };
    } catch (SdkException e) {
      throw NO_CREDENTIALS.matcher(Failure.reason(e)).find()
          ? profile.noCredentials()
          : new IOException(Failure.reason(e), e);
    }
  }

  @Override
  public void close() {
    client.close();
  }

  private static Optional<String> given(String setting) {
    return setting.isEmpty() ? Optional.empty() : Optional.of(setting);
  }
}

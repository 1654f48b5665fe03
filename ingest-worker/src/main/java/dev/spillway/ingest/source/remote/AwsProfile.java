package dev.spillway.ingest.source.remote;

import dev.spillway.common.failure.Failure;
import java.net.URI;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import software.amazon.awssdk.awscore.endpoint.AwsClientEndpointProvider;
import software.amazon.awssdk.profiles.Profile;
import software.amazon.awssdk.profiles.ProfileFile;
import software.amazon.awssdk.profiles.ProfileFileSystemSetting;

/** What the variables and the profile that all AWS tools share say about S3. */
final class AwsProfile {
  private final String name = ProfileFileSystemSetting.AWS_PROFILE.getStringValueOrThrow();
  private final ProfileFile file;

  AwsProfile() {
    try {
      this.file = ProfileFile.defaultProfileFile();
    } catch (RuntimeException e) {
      throw Failure.usage(
          "the AWS profiles cannot be read: "
              + Failure.reason(e)
              + "\nCheck ~/.aws/config and ~/.aws/credentials.");
    }
  }

  /** The SDK's own search would go on to ask a metadata service, which takes long where none is. */
  Optional<String> region() {
    return variable("AWS_REGION")
        .or(() -> variable("AWS_DEFAULT_REGION"))
        .or(() -> Optional.ofNullable(properties(name).get("region")));
  }

  /** A server other than Amazon's. */
  Optional<URI> endpoint() {
    return AwsClientEndpointProvider.builder()
        .serviceEndpointOverrideEnvironmentVariable("AWS_ENDPOINT_URL_S3")
        .serviceEndpointOverrideSystemProperty("aws.endpointUrlS3")
        .serviceProfileProperty("s3")
        .profileFile(() -> file)
        .profileName(name)
        .resolveFromOverrides();
  }

  /** What to say when no credentials can be had. */
  Refused noCredentials() {
    Set<String> passed = new HashSet<>();
    for (String each = name;
        each != null && passed.add(each);
        each = properties(each).get("source_profile")) {
      Set<String> keys = properties(each).keySet();
      boolean singleSignOn = keys.contains("sso_session") || keys.contains("sso_start_url");
      if (singleSignOn || keys.contains("login_session")) {
        return new Refused(
            "the AWS profile %s gives no credentials, most likely since its session has ended%nSign in with: aws %s --profile %s"
                .formatted(name, singleSignOn ? "sso login" : "login", each));
      }
    }
    return new Refused(
        "there are no credentials for S3\nGive them as to any AWS tool, or in the settings s3.access_key and s3.secret_key.");
  }

  private Map<String, String> properties(String profile) {
    return file.profile(profile).map(Profile::properties).orElse(Map.of());
  }

  private static Optional<String> variable(String name) {
    return Optional.ofNullable(System.getenv(name)).filter(value -> !value.isEmpty());
  }
}

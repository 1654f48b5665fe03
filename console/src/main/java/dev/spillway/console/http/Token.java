package dev.spillway.console.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The secret that opens the console, and the sessions that it is traded for. */
public final class Token {
  static final Duration SESSION = Duration.ofDays(30);

  private static final String HMAC = "HmacSHA256";

  private final String secret;

  private Token(String secret) {
    this.secret = secret;
  }

  /** That of the settings, or else the home's own, which is generated once. */
  public static Token of(Settings settings) throws IOException {
    String given = settings.get(KnownSettings.CONSOLE_TOKEN);
    if (!given.isEmpty()) {
      return new Token(given);
    }
    Path file = settings.home().folder("console").resolve("token");
    if (!Files.exists(file)) {
      byte[] random = new byte[24];
      new SecureRandom().nextBytes(random);
      Path draft =
          Files.writeString(
              Files.createTempFile(settings.home().folder("console"), "draft", ""),
              HexFormat.of().formatHex(random) + "\n");
      try {
        Files.createLink(file, draft);
      } catch (FileAlreadyExistsException other) {
        // Another console of this home was first, and both use its token.
      } finally {
        Files.delete(draft);
      }
    }
    String kept = Files.readString(file).strip();
    if (kept.isEmpty()) {
      throw Failure.outside(file + " is empty\nDelete it, and a new token is generated.");
    }
    return new Token(kept);
  }

  public String secret() {
    return secret;
  }

  /** Takes the same time however much of it is right, and whatever the token's length. */
  boolean is(String given) {
    return same(sign("token " + given), sign("token " + secret));
  }

  /**
   * Browsers do not keep the cookies of different ports apart, so consoles with different tokens
   * use different names.
   */
  String cookieName() {
    return "spillway_" + sign("name").substring(0, 4);
  }

  /** Its end, signed. It does not give the token away, and ends when that is changed. */
  String newSession(Instant now) {
    String end = Long.toString(now.plus(SESSION).getEpochSecond());
    return end + "." + sign("session " + end);
  }

  boolean isSession(String cookie, Instant now) {
    String[] parts = cookie.split("\\.", 2);
    return parts.length == 2
        && same(parts[1], sign("session " + parts[0]))
        && Long.parseLong(parts[0]) > now.getEpochSecond();
  }

  private static boolean same(String one, String other) {
    return MessageDigest.isEqual(one.getBytes(UTF_8), other.getBytes(UTF_8));
  }

  private String sign(String text) {
    try {
      Mac mac = Mac.getInstance(HMAC);
      mac.init(new SecretKeySpec(secret.getBytes(UTF_8), HMAC));
      return HexFormat.of().formatHex(mac.doFinal(text.getBytes(UTF_8)));
    } catch (GeneralSecurityException e) {
      throw new AssertionError("every JDK has " + HMAC, e);
    }
  }
}

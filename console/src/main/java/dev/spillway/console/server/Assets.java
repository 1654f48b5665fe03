package dev.spillway.console.server;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.console.http.Call;
import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.Map;
import java.util.Properties;

/** The files that pages need, all from the class path. */
final class Assets {
  private static final String OWN = "/dev/spillway/console/assets/";
  private static final Map<String, String> TYPES =
      Map.of("css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

  private Assets() {}

  static void serve(Call call) throws IOException {
    String name = call.part("file");
    String type = TYPES.get(name.replaceFirst("^[a-z]+\\.", ""));
    try (InputStream content =
        type == null
            ? null
            : Assets.class.getResourceAsStream(name.equals("htmx.js") ? htmx() : OWN + name)) {
      if (type == null || content == null) {
        throw Failure.absent("there is no such asset");
      }
      byte[] bytes = content.readAllBytes();
      String tag = '"' + HexFormat.of().formatHex(BlobRef.digest().digest(bytes), 0, 8) + '"';
      call.with("Cache-Control", "no-cache").with("ETag", tag);
      if (call.header("If-None-Match").equals(tag)) {
        call.status(304);
      } else {
        call.send(type + "; charset=utf-8", bytes);
      }
    }
  }

  /** A WebJar has its version in its paths. */
  private static String htmx() throws IOException {
    Properties pom = new Properties();
    try (InputStream text =
        requireNonNull(
            Assets.class.getResourceAsStream(
                "/META-INF/maven/org.webjars.npm/htmx.org/pom.properties"))) {
      pom.load(text);
    }
    return "/META-INF/resources/webjars/htmx.org/"
        + pom.getProperty("version")
        + "/dist/htmx.min.js";
  }
}

package dev.spillway.loadtests.generate;

import dev.spillway.common.blob.BlobRef;
import java.util.Base64;
import java.util.HexFormat;
import java.util.SplittableRandom;

/** Elements with 24 MB of random bytes each, as base64 in lines: too long for a row. */
final class Attachments implements Generator {
  private static final int BYTES = 24 << 20;

  private final SplittableRandom random;

  Attachments(long seed) {
    this.random = new SplittableRandom(seed);
  }

  @Override
  public String root() {
    return "attachments";
  }

  @Override
  public Made record(int number) {
    byte[] content = new byte[BYTES];
    random.nextBytes(content);
    return new Made(
        "<attachment id=\""
            + number
            + "\"><content>"
            + Base64.getMimeEncoder().encodeToString(content)
            + "</content></attachment>\n",
        number + "|" + HexFormat.of().formatHex(BlobRef.digest().digest(content)) + "|" + BYTES);
  }

  @Override
  public String mapping(String name) {
    return """
        name: %1$s
        records:
          - path: /attachments/attachment
            category: %1$s
            key: "@id"
            attributes:
              content: {path: content, type: file, encoding: base64}
        """
        .formatted(name);
  }

  @Override
  public String stored(String name) {
    return "select concat_ws('|', key, content ->> 'sha256', content ->> 'size') from category.%s join spillway.node on id = node_id"
        .formatted(name);
  }
}

package dev.spillway.indexer.node;

import dev.spillway.common.blob.BlobRef;
import java.net.URLConnection;
import org.jspecify.annotations.Nullable;

/**
 * The content of a new version, which is in the blob store already.
 *
 * @param mimeType null to go by the file's name
 */
public record Upload(BlobRef content, @Nullable String fileName, @Nullable String mimeType) {
  @Nullable String type() {
    return mimeType != null || fileName == null
        ? mimeType
        : URLConnection.guessContentTypeFromName(fileName);
  }
}

package dev.spillway.ingest.source.remote;

import dev.spillway.common.settings.Settings;
import dev.spillway.ingest.source.Url;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.S3Object;

/** Reads from S3, or from a server that is like it. */
final class S3Server implements Server {
  private final S3 s3;

  private S3Server(Settings settings) {
    this.s3 = new S3(settings);
  }

  /** Its caller names no class of the SDK, and so loads none. */
  static Server create(Settings settings) {
    return new S3Server(settings);
  }

  @Override
  public Stat stat(Url file) throws IOException {
    HeadObjectResponse head =
        s3.call(
            client ->
                client.headObject(request -> request.bucket(file.host()).key(S3.keyOf(file))));
    return statOf(head.contentLength(), head.eTag());
  }

  @Override
  public InputStream open(Url file, Stat seen, long from, long to) throws IOException {
    String range = "bytes=" + from + "-" + (to - 1);
    ResponseInputStream<GetObjectResponse> body =
        s3.call(
            client ->
                client.getObject(
                    request -> request.bucket(file.host()).key(S3.keyOf(file)).range(range)));
    GetObjectResponse answer = body.response();
    if (!statOf(seen.size(), answer.eTag()).equals(seen)) {
      body.abort();
      throw Refused.changed();
    } else if (from > 0
        && !String.valueOf(answer.contentRange()).startsWith("bytes " + from + "-")) {
      body.abort();
      throw new Refused("the server sent another part of the file than was asked for");
    }
    return new FilterInputStream(body) {
      /** Closing alone could read all the rest. */
      @Override
      public void close() {
        body.abort();
      }
    };
  }

  @Override
  public boolean isFolder(Url url) throws IOException {
    try {
      stat(url);
      return false;
    } catch (Refused noFile) {
      if (s3.call(
              client ->
                  client.listObjectsV2(
                      request -> request.bucket(url.host()).prefix(S3.keyOf(url) + "/").maxKeys(1)))
          .contents()
          .isEmpty()) {
        throw noFile;
      }
      return true;
    }
  }

  @Override
  public Map<String, Stat> list(Url folder, String start, int depth) throws IOException {
    String prefix = S3.keyOf(folder);
    return s3.call(
        client -> {
          Map<String, Stat> files = new HashMap<>();
          for (S3Object object :
              client
                  .listObjectsV2Paginator(
                      request ->
                          request
                              .bucket(folder.host())
                              .prefix(prefix + start)
                              .delimiter(depth == 1 ? "/" : null))
                  .contents()) {
            if (!object.key().endsWith("/")) {
              files.put(
                  object.key().substring(prefix.length()), statOf(object.size(), object.eTag()));
            }
          }
          return files;
        });
  }

  @Override
  public void close() {
    s3.close();
  }

  private static Stat statOf(long size, @Nullable String tag) {
    return new Stat(size, String.valueOf(tag).replace("\"", ""), true);
  }
}

package dev.spillway.console.http;

import dev.spillway.common.settings.Sizes;
import io.javalin.http.Context;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;

/** The body of a request, which fails once it is past a limit. */
final class Body extends FilterInputStream {
  private final Problem tooLarge;
  private long left;

  private Body(InputStream in, long limit, Problem tooLarge) {
    super(in);
    this.left = limit;
    this.tooLarge = tooLarge;
  }

  static InputStream of(Context context, long limit, String remedy) {
    Problem tooLarge = new Problem(413, "this is more than " + Sizes.format(limit) + "\n" + remedy);
    if (context.req().getContentLengthLong() > limit) {
      throw tooLarge;
    }
    return new Body(context.bodyInputStream(), limit, tooLarge);
  }

  @Override
  public int read() throws IOException {
    int value = in.read();
    count(value < 0 ? 0 : 1);
    return value;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    int count = in.read(target, offset, length);
    count(Math.max(0, count));
    return count;
  }

  private void count(int bytes) {
    left -= bytes;
    if (left < 0) {
      throw tooLarge;
    }
  }
}

package dev.spillway.console.http;

import java.io.IOException;

/** A method and a path, such as {@code /nodes/{id}}, and what answers them. */
public record Route(String method, String path, Handler handler) {
  /** Answers a call. */
  @FunctionalInterface
  public interface Handler {
    void answer(Call call) throws IOException, InterruptedException;
  }

  public static Route get(String path, Handler handler) {
    return new Route("GET", path, handler);
  }

  public static Route post(String path, Handler handler) {
    return new Route("POST", path, handler);
  }

  public static Route patch(String path, Handler handler) {
    return new Route("PATCH", path, handler);
  }

  public static Route delete(String path, Handler handler) {
    return new Route("DELETE", path, handler);
  }

  public Route under(String prefix) {
    return new Route(method, prefix + path, handler);
  }
}

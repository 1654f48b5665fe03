package dev.spillway.console.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.indexer.category.TypedValues;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.json.Json;
import io.javalin.http.Context;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.eclipse.jetty.ee10.servlet.ServletContextRequest;

/** One request, and its answer. */
public final class Call {
  /** Room for the largest mapping, encoded as a form. */
  private static final int LARGEST_BODY = 4 << 20;

  private final Context context;

  public Call(Context context) {
    this.context = context;
  }

  public String method() {
    return context.method().name();
  }

  /** As it was sent, with its escapes. */
  public String path() {
    return context.path();
  }

  /** The path and the query. */
  public String target() {
    return path() + (context.queryString() == null ? "" : "?" + context.queryString());
  }

  /** Empty if it is absent. */
  public String header(String name) {
    return requireNonNullElse(context.header(name), "");
  }

  public boolean isFromHtmx() {
    return !header("HX-Request").isEmpty();
  }

  /** A variable of the route's path. */
  public String part(String name) {
    return context.pathParam(name);
  }

  /** The same, for a number that names something. */
  public long number(String name) {
    if (!part(name).matches("[0-9]{1,18}")) {
      throw Failure.absent(Phrases.quote(part(name)) + " is no " + name);
    }
    return Long.parseLong(part(name));
  }

  public FormValues query() {
    return new FormValues(requireNonNullElse(context.queryString(), ""));
  }

  /** Reads the body, as do the next three. */
  public FormValues form() throws IOException {
    return new FormValues(text());
  }

  /** A JSON object; no body stands for an empty one. */
  public Map<String, Object> object() throws IOException {
    String text = text();
    return text.isBlank()
        ? new LinkedHashMap<>()
        : TypedValues.entries(new Json.Raw(text), "the body");
  }

  public String text() throws IOException {
    try {
      byte[] bytes = Body.of(context, LARGEST_BODY, "Send a file as an upload.").readAllBytes();
      return UTF_8
          .newDecoder()
          .decode(ByteBuffer.wrap(bytes))
          .toString()
          .replaceFirst("^\uFEFF", "");
    } catch (CharacterCodingException e) {
      throw Failure.usage("the body is not UTF-8");
    }
  }

  /** The body as a file. */
  public InputStream upload(Settings settings) {
    if (context.isMultipart()) {
      throw new Problem(
          415,
          "send the file itself as the body, and not a multipart form\nWith curl, use --data-binary @FILE or --upload-file FILE.");
    }
    return Body.of(
        context,
        settings.get(KnownSettings.CONSOLE_UPLOAD_SIZE),
        "Raise the setting "
            + KnownSettings.CONSOLE_UPLOAD_SIZE.key()
            + ", or name the file as a source.");
  }

  public Call status(int status) {
    context.status(status);
    return this;
  }

  public Call with(String header, String value) {
    context.header(header, value);
    return this;
  }

  public void send(String type, String text) {
    send(type + "; charset=utf-8", text.getBytes(UTF_8));
  }

  public void send(String type, byte[] bytes) {
    context.contentType(type).result(bytes);
  }

  public void json(Object value) {
    send("application/json", Json.write(value).getBytes(UTF_8));
  }

  public <T> void list(Page<T> page, Function<T, Object> shown) {
    json(
        Json.object(
            "data",
            page.items().stream().map(shown).toList(),
            "page",
            page.page(),
            "limit",
            page.limit(),
            "total_count",
            page.total()));
  }

  /** Sends the browser on to a path. */
  public void redirect(String path) {
    if (isFromHtmx()) {
      with("HX-Redirect", path);
    } else {
      status(303).with("Location", path);
    }
  }

  /** Starts a file that the browser saves, and never shows or runs. */
  public OutputStream attachment(String name) throws IOException {
    String safe =
        name.replaceAll("[\\p{Cc}\\p{Cf}/\\\\]", "_").replaceFirst("(?s).*(.{150})$", "$1");
    context.contentType("application/octet-stream");
    with(
        "Content-Disposition",
        "attachment; filename=\""
            + safe.replaceAll("[^\\w. -]", "_")
            + "\"; filename*=UTF-8''"
            + Links.encode(safe));
    return context.res().getOutputStream();
  }

  /**
   * Takes back what has been answered. If some of it has left, the connection is cut, so that it
   * cannot pass for the whole.
   */
  public boolean takeBack(Exception cause) {
    if (context.res().isCommitted()) {
      ServletContextRequest.getServletContextRequest(context.req())
          .getServletChannel()
          .abort(cause);
      return false;
    }
    context.res().resetBuffer();
    context.removeHeader("Content-Disposition");
    return true;
  }

  String cookie(String name) {
    return requireNonNullElse(context.cookie(name), "");
  }
}

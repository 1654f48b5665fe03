package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.spillway.console.http.Links;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** A client of a console's API, which holds each answer against the OpenAPI description. */
final class Client {
  final String base;
  final String token;

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final JsonNode description;

  Client(Standing console) throws IOException, InterruptedException {
    this.base = console.link().replaceFirst("/login.*", "");
    this.token = console.link().replaceFirst(".*token=", "");
    this.description = User.parse(send("GET", "/api/v1/openapi.json", "").body());
  }

  /** Sends a request with the token. */
  HttpResponse<String> send(String method, String path, String body, String... headers)
      throws IOException, InterruptedException {
    return plain(
        method,
        path,
        HttpRequest.BodyPublishers.ofString(body),
        Stream.concat(Stream.of("Authorization", "Bearer " + token), Stream.of(headers))
            .toArray(String[]::new));
  }

  HttpResponse<String> plain(
      String method, String path, HttpRequest.BodyPublisher body, String... headers)
      throws IOException, InterruptedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(base + path)).method(method, body);
    return http.send(
        (headers.length == 0 ? request : request.headers(headers)).build(),
        HttpResponse.BodyHandlers.ofString());
  }

  JsonNode get(String path) throws IOException, InterruptedException {
    return call("GET", path, "");
  }

  /** Makes a call that must go well. In the body, single quotes stand for double ones. */
  JsonNode call(String method, String path, String body) throws IOException, InterruptedException {
    return checked(send(method, "/api/v1" + path, body.replace('\'', '"')));
  }

  JsonNode checked(HttpResponse<String> answer) {
    assertThat(answer.statusCode()).as(answer.body()).isBetween(200, 299);
    String path = answer.uri().getRawPath().replaceFirst("/api/v1", "");
    JsonNode operations =
        description
            .get("paths")
            .propertyStream()
            .filter(each -> path.matches(each.getKey().replaceAll("\\{\\w+}", "[^/]+")))
            .findFirst()
            .orElseThrow()
            .getValue();
    JsonNode response =
        resolved(
            operations.at(
                "/"
                    + answer.request().method().toLowerCase(Locale.ROOT)
                    + "/responses/"
                    + answer.statusCode()));
    assertThat(response.isMissingNode())
        .as("the status %d of %s is described", answer.statusCode(), path)
        .isFalse();
    JsonNode json = User.parse(answer.body());
    check(json, response.at("/content/application~1json/schema"));
    return json;
  }

  /** The status and the detail of a call that must fail. */
  String problem(String method, String path, String body) throws IOException, InterruptedException {
    HttpResponse<String> answer = send(method, "/api/v1" + path, body.replace('\'', '"'));
    assertThat(answer.headers().firstValue("Content-Type"))
        .as(answer.body())
        .contains("application/problem+json");
    return answer.statusCode() + " " + User.parse(answer.body()).get("detail").asText();
  }

  /** Returns the location of the upload. */
  String upload(String name, String content) throws IOException, InterruptedException {
    return checked(send("POST", Links.to("/api/v1/uploads", "name", name), content))
        .get("source")
        .asText();
  }

  /** Waits for a job to end. */
  JsonNode ended(JsonNode job) throws IOException, InterruptedException {
    String path = "/jobs/" + job.get("job").asText();
    Standing.until(() -> !get(path).get("finished").isNull());
    return get(path);
  }

  List<String> describedRoutes() {
    return description
        .get("paths")
        .propertyStream()
        .flatMap(
            path ->
                path.getValue()
                    .propertyStream()
                    .map(
                        method ->
                            method.getKey().toUpperCase(Locale.ROOT) + " /api/v1" + path.getKey()))
        .toList();
  }

  /** Each key must be described, and with the type that it has. */
  private void check(JsonNode value, JsonNode reference) {
    JsonNode schema = resolved(reference);
    if (schema.has("type")) {
      assertThat(schema.get("type").toString())
          .as(value.toString())
          .contains(
              value.isIntegralNumber()
                  ? "integer"
                  : value.getNodeType().name().toLowerCase(Locale.ROOT));
    }
    if (schema.has("items")) {
      value.forEach(item -> check(item, schema.get("items")));
    }
    if (schema.has("properties")) {
      value
          .properties()
          .forEach(
              entry -> {
                JsonNode property =
                    (schema.get("properties").has(entry.getKey())
                            ? schema
                            : resolved(schema.at("/allOf/0")))
                        .path("properties")
                        .path(entry.getKey());
                assertThat(property.isMissingNode())
                    .as("%s is described", entry.getKey())
                    .isFalse();
                check(entry.getValue(), property);
              });
    }
  }

  private JsonNode resolved(JsonNode part) {
    return part.has("$ref") ? description.at(part.get("$ref").asText().substring(1)) : part;
  }
}

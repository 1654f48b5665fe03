package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import dev.spillway.cli.output.Terminal;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.home.Home;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.engine.context.Purpose;
import dev.spillway.indexer.database.Database;
import dev.spillway.testing.Tenant;
import dev.spillway.testing.TestServices;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Someone with a folder and a home, who runs commands in this process. */
final class User {
  static final ObjectMapper JSON =
      new ObjectMapper()
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .configure(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES, false);

  /** How a command ended. */
  record Result(int status, String out, String err) {
    List<JsonNode> json() {
      return out.lines().map(User::parse).toList();
    }

    /** The id of the first job. */
    String job() {
      assertThat(out).as(err).isNotEmpty();
      return json().get(0).get("job").asText();
    }

    /** The state and the counts that are not 0, of the first job. */
    String outcome() {
      assertThat(out).as(err).isNotEmpty();
      return json().get(0).properties().stream()
          .filter(field -> field.getValue().asLong() > 0 && field.getValue().isNumber())
          .map(field -> field.getKey() + "=" + field.getValue())
          .collect(joining(" ", json().get(0).get("state").asText() + " ", ""))
          .strip();
    }
  }

  final Map<String, String> environment = new HashMap<>();
  private final Path folder;

  User(Path folder) {
    this.folder = folder;
    environment.put(Home.VARIABLE, folder.resolve("home").toString());
  }

  static User withServices(Path folder) {
    User user = new User(folder);
    user.environment.putAll(TestServices.newTenant().environment());
    return user;
  }

  /** A public sample file. Where those are absent the test is skipped, but in CI it fails. */
  static Path sample(String name) {
    Path file =
        Path.of(System.getProperty("project.root"), "..", "shared", "real", name).normalize();
    assumeTrue(
        System.getenv("CI") != null || Files.exists(file),
        "the public sample " + file + " is absent");
    return file;
  }

  /** The words of a command line after the first. Only single quotes group them. */
  static String[] arguments(String line) {
    return Pattern.compile("'(.*?)'|\\S+")
        .matcher(line)
        .results()
        .skip(1)
        .map(word -> requireNonNullElse(word.group(1), word.group()))
        .toArray(String[]::new);
  }

  static Terminal silentTerminal() {
    return new Terminal(OutputStream.nullOutputStream(), OutputStream.nullOutputStream(), false);
  }

  static JsonNode parse(String json) {
    try {
      return JSON.readTree(json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  String file(String name, String content) throws IOException {
    return Files.writeString(folder.resolve(name), content).toString();
  }

  Result run(String... arguments) {
    return pipe(new byte[0], arguments);
  }

  /** Runs a command with this as its standard input. */
  Result pipe(byte[] input, String... arguments) {
    return run(Metrics.NONE, input, arguments);
  }

  Result run(Metrics metrics, byte[] input, String... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Terminal terminal = new Terminal(out, err, false);
    int status =
        Spillway.run(
            new Invocation(environment, terminal)
                .actAs(new Purpose(Database.Client.COMMAND, false, metrics, terminal::warn))
                .reading(new ByteArrayInputStream(input)),
            arguments);
    return new Result(status, out.toString(UTF_8), err.toString(UTF_8));
  }

  /** Loads a list of "item" elements; {@code entry} is the rest of their entry in the mapping. */
  Result load(String items, String entry, String... options) throws IOException {
    String mapping =
        file("m.yaml", "name: shop\nrecords: [{path: item, category: item, " + entry + "}]");
    return run(
        Stream.concat(
                Stream.of(
                    "load",
                    file("in.xml", "<list>" + items + "</list>"),
                    "--json",
                    "--mapping",
                    mapping),
                Stream.of(options))
            .toArray(String[]::new));
  }

  /** Runs a command that must go well. */
  Result ok(String... arguments) {
    Result result = run(arguments);
    assertThat(result.status()).as(result.err()).isZero();
    return result;
  }

  /** The user's database, for the Java API. */
  Database database() {
    return Database.open(
        environment.get("SPILLWAY_DATABASE_URL"),
        environment.get("SPILLWAY_DATABASE_PASSWORD"),
        4,
        Database.Client.COMMAND);
  }

  /** The id of the one node with this key or name. */
  String id(String keyOrName) {
    List<String> ids =
        rows("select id from spillway.node where '" + keyOrName + "' in (key, name)");
    assertThat(ids).hasSize(1);
    return ids.get(0).replaceAll("\\D", "");
  }

  /** Checks that every node is below the root, and that the counts of children are right. */
  void checkTree() {
    assertThat(rows(Tenant.FAULTS_OF_THE_TREE)).isEmpty();
  }

  /** The rows of a query, each as a JSON array. */
  List<String> rows(String query) {
    Result result = run("sql", "--json", query);
    assertThat(result.status()).as(result.err()).isZero();
    return result.json().stream()
        .map(row -> JSON.createArrayNode().addAll(row.valueStream().toList()).toString())
        .toList();
  }
}

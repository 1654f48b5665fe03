package dev.spillway.indexer.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.testing.Tenant;
import dev.spillway.testing.TestServices;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Jdbi finds the parameters of a statement just where PostgreSQL does. */
class PostgresSqlParserTest {
  private static final Tenant TENANT = TestServices.newDatabase();

  private final Database database =
      Database.open(TENANT.url(), TENANT.password(), 4, Database.Client.COMMAND);

  @AfterEach
  void close() {
    database.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a:b", ":a", "why?", "??", "<a>", "a\"", "a\\", "a\\\"", "it's", "a'\\", "--", "/*", "$$",
        "{fn x}", "e'"
      })
  void aQuotedNameOrTextHoldsNoParameter(String name) {
    String select =
        "select '%s' as %s, ".formatted(name.replace("'", "''"), Identifiers.quote(name));
    Map<String, Object> expected = Map.of(name, name, "bound", 7);

    database
        .jdbi()
        .useHandle(
            handle -> {
              assertThat(handle.select(select + "?::integer as \"bound\"", 7).mapToMap().one())
                  .isEqualTo(expected);
              assertThat(
                      handle
                          .createQuery(select + ":n::integer as \"bound\"")
                          .bind("n", 7)
                          .mapToMap()
                          .one())
                  .isEqualTo(expected);
            });
  }

  @Test
  void norDoesAnEscapedOrDollarQuotedTextOrAComment() {
    String found =
        database
            .jdbi()
            .withHandle(
                handle ->
                    handle
                        .createQuery("select E'\\':a' || $x$:b'$x$ -- it's :c\n || :d")
                        .bind("d", "!")
                        .mapTo(String.class)
                        .one());

    assertThat(found).isEqualTo("':a:b'!");
  }

  @Test
  void aTimeBeforeTheGregorianCalendarKeepsItsDay() {
    String found =
        database
            .jdbi()
            .withHandle(
                handle ->
                    handle
                        .select(
                            "select (?::timestamptz at time zone 'UTC')::text",
                            Instant.parse("1000-03-01T10:00:00Z"))
                        .mapTo(String.class)
                        .one());

    assertThat(found).isEqualTo("1000-03-01 10:00:00");
  }
}

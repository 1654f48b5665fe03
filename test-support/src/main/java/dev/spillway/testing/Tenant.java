package dev.spillway.testing;

import dev.spillway.common.settings.KnownSettings;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * One test's share of the services.
 *
 * @param name that of its database, and the prefix of its topics
 * @param kafka empty if it has none
 */
public record Tenant(String name, String url, String password, String kafka) {
  /** Finds the nodes that are not below the root, or whose count of children is wrong. */
  public static final String FAULTS_OF_THE_TREE =
      """
      with recursive below as (
        select 2000::bigint as id union all select node.id from spillway.node join below on parent_id = below.id)
      (select id from spillway.node except table below)
      union all
      select dataid from spillway.dtree d where childcount <> (select count(*) from spillway.node where parent_id = d.dataid)
      """;

  /** The settings that lead here. */
  public Map<String, String> settings() {
    return Map.of(
        KnownSettings.KAFKA_BOOTSTRAP_SERVERS.key(),
        kafka,
        KnownSettings.TOPICS_PREFIX.key(),
        name,
        KnownSettings.DATABASE_URL.key(),
        url,
        KnownSettings.DATABASE_PASSWORD.key(),
        password);
  }

  /** The same as environment variables. */
  public Map<String, String> environment() {
    return settings().entrySet().stream()
        .collect(
            Collectors.toMap(
                setting -> KnownSettings.require(setting.getKey(), "").variable(),
                Map.Entry::getValue));
  }

  /** The rows of a query, each as a JSON array. */
  public List<String> rows(String query) {
    String asJson =
        "select (select '[' || string_agg(value::text, ',') || ']' from json_each(to_json(found))) from ("
            + query
            + ") found";
    try (Connection connection = DriverManager.getConnection(url, null, password);
        Statement statement = connection.createStatement();
        ResultSet found = statement.executeQuery(asJson)) {
      List<String> rows = new ArrayList<>();
      while (found.next()) {
        rows.add(found.getString(1));
      }
      return rows;
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }
}

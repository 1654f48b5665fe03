package dev.spillway.indexer.database;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jdbi.v3.core.statement.ParsedSql;
import org.jdbi.v3.core.statement.SqlParser;
import org.jdbi.v3.core.statement.StatementContext;

/**
 * Finds the parameters {@code ?} and {@code :name} outside of what PostgreSQL takes as quoted.
 * Jdbi's own parser lets a backslash escape a quote, and so misreads a user's name that ends in
 * one.
 */
final class PostgresSqlParser implements SqlParser {
  /** A doubled quote needs no rule: it ends one quoted text and starts the next. */
  private static final Pattern TOKEN =
      Pattern.compile(
          "\"[^\"]*+\"|\\b[Ee]'(?:[^'\\\\]++|\\\\.|'')*+'|'[^']*+'|(\\$\\w*+\\$).*?\\1|--[^\\n]*+|::|\\?\\?|(?<positional>\\?)|:(?<named>[A-Za-z_]\\w*+)",
          Pattern.DOTALL);

  @Override
  public ParsedSql parse(String sql, StatementContext context) {
    ParsedSql.Builder parsed = ParsedSql.builder();
    int copied = 0;
    for (Matcher token = TOKEN.matcher(sql); token.find(); ) {
      if (token.group("positional") != null) {
        parsed.append(sql.substring(copied, token.start())).appendPositionalParameter();
        copied = token.end();
      } else if (token.group("named") != null) {
        parsed
            .append(sql.substring(copied, token.start()))
            .appendNamedParameter(token.group("named"));
        copied = token.end();
      }
    }
    return parsed.append(sql.substring(copied)).build();
  }

  @Override
  public String nameParameter(String name, StatementContext context) {
    return ":" + name;
  }
}

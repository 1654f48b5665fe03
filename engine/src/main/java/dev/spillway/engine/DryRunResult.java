package dev.spillway.engine;

import dev.spillway.engine.job.Forecast;
import dev.spillway.indexer.change.Change;
import dev.spillway.indexer.change.TableChanges;
import dev.spillway.indexer.job.Counts;
import dev.spillway.indexer.json.Json;
import java.util.List;
import java.util.Optional;

/** What the job of one source would do. */
public final class DryRunResult {
  private final Forecast forecast;

  DryRunResult(Forecast forecast) {
    this.forecast = forecast;
  }

  public String source() {
    return forecast.name();
  }

  /** Why the job would fail. */
  public Optional<String> error() {
    return Optional.ofNullable(forecast.job().error());
  }

  public long records() {
    return forecast.job().records();
  }

  public long created() {
    return forecast.job().counts().get(Counts.Outcome.CREATED);
  }

  public long updated() {
    return forecast.job().counts().get(Counts.Outcome.UPDATED);
  }

  public long unchanged() {
    return forecast.job().counts().get(Counts.Outcome.UNCHANGED);
  }

  public long superseded() {
    return forecast.job().counts().get(Counts.Outcome.SUPERSEDED);
  }

  public long deleted() {
    return forecast.job().counts().get(Counts.Outcome.DELETED);
  }

  public long rejected() {
    return forecast.job().counts().get(Counts.Outcome.REJECTED);
  }

  /** Doubts, repairs and the first rejects, as the command prints them. */
  public List<String> warnings() {
    return List.copyOf(forecast.remarks());
  }

  /** What it would do to tables and columns, as in "add the column shop.product.colour (text)". */
  public List<String> alterations() {
    return List.copyOf(forecast.alterations());
  }

  public List<TableChanges> tables() {
    return forecast.tables();
  }

  /** The first ten changes. */
  public List<Change> firstChanges() {
    return forecast.changes();
  }

  @Override
  public String toString() {
    return Json.write(forecast.toJson());
  }
}

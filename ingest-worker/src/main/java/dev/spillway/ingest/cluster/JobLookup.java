package dev.spillway.ingest.cluster;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.CategoryTypes;
import dev.spillway.common.message.Envelope;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.task.Task;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import dev.spillway.common.topic.TopicReader;
import dev.spillway.common.value.Bytes;
import dev.spillway.ingest.job.JobPlanner;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingText;
import dev.spillway.ingest.mapping.ParsedMappings;
import dev.spillway.ingest.mapping.Registry;
import dev.spillway.ingest.request.JobRequest;
import java.util.Optional;

/** Finds the requests and mappings of jobs. Several threads may share it. */
final class JobLookup implements AutoCloseable {

  private final Kafka kafka;

  private final Registry registry;
  private final TopicReader ingest;
  private final ParsedMappings mappings = new ParsedMappings();
  private final JobPlanner planner;

  JobLookup(WorkerContext context, ControlTopic control) {
    this.kafka = context.kafka();

    this.registry = new Registry(control);
    this.ingest = new TopicReader(kafka, Topic.INGEST);
    this.planner =
        new JobPlanner(
            context.settings(),
            context.reading(),
            mappings,
            category -> control.get(ControlTopic.Shelf.TYPES, category).map(CategoryTypes::read),
            feed -> control.get(ControlTopic.Shelf.FEED, feed).orElse(Bytes.EMPTY));
  }

  Envelope request(Task.Plan task) {
    Ticket ticket = task.ticket();
    return Optional.ofNullable(task.request())
        .or(
            () ->
                ingest
                    .first(ticket.offset())
                    .filter(
                        record ->
                            record.offset() == ticket.offset()
                                && !Ticket.isLaterRequest(
                                    Envelope.timeOf(record), ticket.submitted())
                                && kafka.topic(Topic.INGEST).id().equals(ticket.topicId()))
                    .map(Envelope::of))
        .orElseThrow(
            () ->
                Failure.input(
                    "the job's request is no longer in "
                        + kafka.topic(Topic.INGEST).name()
                        + "\nSubmit it again."));
  }

  /** The mapping that a request names or brings; nothing if one is to be inferred. */
  Optional<Mapping> mapping(JobRequest request) {
    return request.resolveMapping(() -> registry).map(mappings::read);
  }

  Mapping read(MappingText text) {
    return mappings.read(text);
  }

  /** It goes by what the indexers last said of the categories. */
  JobPlanner planner() {
    return planner;
  }

  @Override
  public void close() {
    ingest.close();
  }
}

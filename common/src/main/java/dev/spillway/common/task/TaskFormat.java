package dev.spillway.common.task;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.message.Envelope;
import dev.spillway.common.message.MessageFormat;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.wire.UnreadableMessage;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/** An entry of the splits topic as bytes. It starts as every {@link MessageFormat} does. */
public final class TaskFormat {
  private static final int PLAN = 16;
  private static final int SPLIT = 17;
  private static final int NOTE = 18;
  private static final int DONE = 19;

  private TaskFormat() {}

  public static byte[] write(TaskMessage message) {
    WireWriter out = new WireWriter(256);
    if (message instanceof Task.Plan plan) {
      plan.ticket().writeTo(MessageFormat.writeType(PLAN, out));
      Envelope request = plan.request();
      out.flag(request != null);
      if (request != null) {
        out.value(request.value().toArray()).text(request.mapping()).text(request.feed());
      }
      StoredSplits stored = plan.stored();
      out.value(plan.earlier().toArray()).flag(stored != null);
      if (stored != null) {
        stored.writeTo(out);
      }
    } else if (message instanceof Task.Split split) {
      split.ticket().writeTo(MessageFormat.writeType(SPLIT, out));
      out.number(split.plan()).number(split.number()).number(split.sourceSize());
      out.number(split.stored()).value(split.split().toArray());
    } else if (message instanceof TaskMessage.Note note) {
      MessageFormat.writeType(NOTE, out)
          .text(note.key())
          .number(note.crashes())
          .number(note.sent());
    } else {
      MessageFormat.writeType(DONE, out).text(message.key());
    }
    return out.toArray();
  }

  public static TaskMessage read(byte @Nullable [] bytes) {
    WireReader in = new WireReader(requireNonNullElse(bytes, new byte[0]));
    int type = MessageFormat.readType(in);
    return switch (type) {
      case PLAN ->
          new Task.Plan(
              Ticket.read(in),
              in.flag()
                  ? new Envelope(in.bytes(), in.text(), in.format() > 1 ? in.text() : "")
                  : null,
              in.bytes(),
              in.flag() ? StoredSplits.read(in) : null);
      case SPLIT ->
          new Task.Split(
              Ticket.read(in), in.number(), in.smallNumber(), in.number(), in.number(), in.bytes());
      case NOTE -> new TaskMessage.Note(in.text(), in.smallNumber(), in.number());
      case DONE -> new TaskMessage.Done(in.text());
      default -> throw new UnreadableMessage("its type " + type + " is unknown");
    };
  }
}

package dev.cosmoscassandra.emulator.internal.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.datastax.oss.protocol.internal.ProtocolConstants.ErrorCode;
import com.datastax.oss.protocol.internal.ProtocolConstants.ResultKind;
import com.datastax.oss.protocol.internal.response.result.Prepared;
import com.datastax.oss.protocol.internal.response.result.SetKeyspace;
import dev.cosmoscassandra.emulator.CqlError;
import dev.cosmoscassandra.emulator.Request;
import dev.cosmoscassandra.emulator.ThrottledFeed;
import dev.cosmoscassandra.emulator.internal.cql.Statement;
import dev.cosmoscassandra.emulator.internal.meter.Catalog;
import dev.cosmoscassandra.emulator.internal.meter.InvalidOptionException;
import dev.cosmoscassandra.emulator.internal.wire.Errors;
import dev.cosmoscassandra.emulator.internal.wire.Reply;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One request's way through the gateway:
 *
 * <pre>faults → the service's rules → the meter → Cassandra → settling → faults → latency</pre>
 */
final class Exchange {
  private final Gateway gateway;
  private final ClientConnection client;
  private final Region region;
  private final long arrival = System.nanoTime();
  private final Payment payment;

  /** The connection's keyspace on arrival, which a held or late request keeps. */
  private final String keyspace;

  /** Says that nothing more of this request will reach Cassandra, unless it is made late. */
  private final Runnable ended;

  private Call call;
  private Catalog.@Nullable Change schemaChange;

  Exchange(Gateway gateway, ClientConnection client, Call call) {
    this.gateway = gateway;
    this.client = client;
    this.region = client.node().region();
    this.call = call;
    payment = new Payment(gateway, region, call);
    keyspace = client.keyspace();
    ended = call.changesData() ? gateway.pendingWrites().begin() : () -> {};
  }

  void start() {
    if (call.isMetered()) {
      region.countRequest();
    }
    strike(gateway.faults().draw(call, region.name(), false), this::admit);
  }

  private void strike(@Nullable Effect fault, Runnable carryOn) {
    if (fault instanceof Effect.Hold hold) {
      client.schedule(hold.time().toNanos(), carryOn);
    } else if (fault instanceof Effect.Fail fail) {
      answer(
          Errors.of(fail.error(), fail.message(), call.statement().table(), call.preparedId()), 0);
    } else if (fault == Effect.Simple.SILENCE) {
      record(false);
    } else if (fault == Effect.Simple.DROP_CONNECTION) {
      record(false);
      client.close();
    } else {
      carryOn.run();
    }
  }

  private void admit() {
    if (gateway.isClosed() || (!client.isOpen() && !call.changesData())) {
      record(false);
      return;
    }
    Reply refusal =
        call.kind() == Request.Kind.DDL
            ? planSchemaChange()
            : gateway.rules().refusal(call, region);
    if (refusal != null) {
      answer(refusal, 0);
    } else if (call.isMetered()) {
      meter();
    } else {
      serve(gateway.faults().draw(call, region.name(), true));
    }
  }

  private @Nullable Reply planSchemaChange() {
    Statement.Ddl ddl = (Statement.Ddl) call.statement();
    Map<String, String> options = new HashMap<>(ddl.options());
    ByteBuffer inPayload = call.frame().customPayload.get(Catalog.THROUGHPUT_OPTION);
    if (inPayload != null) {
      options.putIfAbsent(
          Catalog.THROUGHPUT_OPTION, UTF_8.decode(inPayload.duplicate()).toString());
    }
    try {
      schemaChange = gateway.catalog().plan(ddl.action(), ddl.table(), options);
      return null;
    } catch (InvalidOptionException e) {
      return Errors.of(CqlError.INVALID, String.valueOf(e.getMessage()));
    }
  }

  private void meter() {
    long now = System.nanoTime();
    boolean read = call.kind() == Request.Kind.READ;
    long wait = payment.nanosUntilAdmitted(call, now);
    long patience = gateway.settings().serverSideRetry().toNanos();
    if (wait > 0 && patience == 0) {
      throttle(wait);
    } else if (wait > patience) {
      Reply timeout =
          Errors.of(read ? CqlError.READ_TIMEOUT : CqlError.WRITE_TIMEOUT, "Request timed out.");
      client.schedule(patience, () -> send(timeout, 0, true));
    } else {
      Effect fault = gateway.faults().draw(call, region.name(), true);
      if (fault == Effect.Simple.PARTIAL_BATCH) {
        call = call.firstPartition();
      }
      // A held request pays at once. Later ones wait behind its debt, which keeps them in order.
      payment.payOnArrival(call, now);
      client.schedule(wait, () -> serve(fault));
    }
  }

  private void throttle(long waitNanos) {
    if (call.isFeed() && gateway.settings().throttledFeed() != ThrottledFeed.OVERLOADED) {
      gateway.feed().serve(call, true, client.backend(), this::refuseWithPage);
    } else {
      answer(throttled(waitNanos), 0);
    }
  }

  private void refuseWithPage(Reply page) {
    Settings settings = gateway.settings();
    if (page.isError()) {
      answer(page, 0);
    } else if (settings.throttledFeed() == ThrottledFeed.LIKE_THE_TIP) {
      send(page, settings.charges().read(page.bytes(), 0), true);
    } else {
      send(settings.reportCharges() ? page.reportingZeroCharge() : page, 0, true);
    }
  }

  private void serve(@Nullable Effect fault) {
    if (fault instanceof Effect.Late late) {
      applyLater(late.delay());
      strike(late.seen(), () -> {});
      return;
    } else if (call.isFeed()) {
      boolean empty = fault == Effect.Simple.EMPTY_PAGE;
      gateway
          .feed()
          .serve(call, empty, client.backend(), reply -> served(reply, empty ? null : fault));
      return;
    }
    Reply own = gateway.answer(call, client.node());
    if (own != null) {
      served(own, fault);
    } else {
      boolean attached = client.isOpen() && client.keyspace().equals(keyspace);
      forward(call.changesData() && !attached, reply -> served(reply, fault));
    }
  }

  private void applyLater(Duration delay) {
    if (call.changesData()) {
      Runnable applied = gateway.pendingWrites().begin();
      Consumer<Reply> then =
          reply -> {
            learnFrom(reply);
            applied.run();
          };
      client.schedule(delay.toNanos(), () -> forward(true, then));
    }
  }

  private void forward(boolean detached, Consumer<Reply> then) {
    if (gateway.isClosed()) {
      return; // Its Cassandra may belong to another emulator by now.
    }
    ByteBuf frame =
        call.kind() == Request.Kind.WRITE && !gateway.settings().clientTimestamps()
            ? ServerTimestamps.stamp(call)
            : call.forBackend();
    if (detached) {
      gateway.detachedLinks().send(call, frame, keyspace, then);
    } else {
      client.backend().send(frame, then);
    }
  }

  private void served(Reply result, @Nullable Effect fault) {
    if (fault == Effect.Simple.PARTIAL_BATCH && !result.isError()) {
      answer(throttled(1), 0);
      return;
    }
    boolean emptied = fault == Effect.Simple.EMPTY_PAGE && result.isResult(ResultKind.ROWS);
    Reply reply = emptied ? result.emptied(call.samePage()) : result;
    learnFrom(reply);
    ended.run();
    double charge = payment.settle(call, reply);
    strike(fault, () -> answer(reply, charge));
  }

  private void learnFrom(Reply reply) {
    if (reply.isResult(ResultKind.PREPARED)) {
      gateway.inspector().remember(call.statement(), (Prepared) reply.decode());
    } else if (reply.isResult(ResultKind.SET_KEYSPACE)) {
      client.use(((SetKeyspace) reply.decode()).keyspace);
    } else if (schemaChange != null && !reply.isError()) {
      // Cassandra reports no change for an idle IF [NOT] EXISTS, nor for our options alone.
      boolean changed = reply.isResult(ResultKind.SCHEMA_CHANGE);
      if (changed || ((Statement.Ddl) call.statement()).action() == Statement.Action.ALTER) {
        schemaChange.apply(System.nanoTime());
      }
      if (changed) {
        gateway.ring().schemaChanged();
        gateway.inspector().schemaChanged((Statement.Ddl) call.statement());
      }
    }
  }

  private Reply throttled(long waitNanos) {
    return Errors.of(
        CqlError.OVERLOADED,
        Errors.throttledText(gateway.settings().retryHint().apply(Duration.ofNanos(waitNanos))));
  }

  private void answer(Reply reply, double charge) {
    send(reply, charge, reply.isError(ErrorCode.OVERLOADED));
  }

  private void send(Reply reply, double charge, boolean refused) {
    client.schedule(
        gateway.latency().toNanos(),
        () -> {
          record(refused);
          client.send(
              call.frame().streamId, reply, gateway.settings().reportCharges() ? charge : 0);
        });
  }

  private void record(boolean refused) {
    ended.run();
    if (call.isMetered()) {
      gateway.record(payment.charged(), refused, arrival, client.applicationName());
    }
  }
}

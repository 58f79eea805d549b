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
import dev.cosmoscassandra.emulator.internal.cql.TableName;
import dev.cosmoscassandra.emulator.internal.meter.Bill;
import dev.cosmoscassandra.emulator.internal.meter.Catalog;
import dev.cosmoscassandra.emulator.internal.meter.Charges;
import dev.cosmoscassandra.emulator.internal.meter.InvalidOptionException;
import dev.cosmoscassandra.emulator.internal.wire.Errors;
import dev.cosmoscassandra.emulator.internal.wire.Reply;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToDoubleFunction;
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

  /** The RU charged so far, by table. */
  private final Map<TableName, Double> charged = new LinkedHashMap<>(2);

  private Call call;
  private Catalog.@Nullable Change schemaChange;

  Exchange(Gateway gateway, ClientConnection client, Call call) {
    this.gateway = gateway;
    this.client = client;
    this.region = client.node().region();
    this.call = call;
  }

  void start() {
    if (call.isMetered()) {
      region.countRequest();
      call.operations().forEach(operation -> charged.put(operation.table(), 0.0));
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
    if (!client.isOpen()) {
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
    Bill bill = bill(this::knownCost, now);
    long wait = read ? bill.nanosUntilPositive(now) : bill.nanosUntilCovered(now);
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
        bill = bill(this::knownCost, now);
      }
      // A held request pays at once. Later ones wait behind its debt, which keeps them in order.
      pay(bill, this::knownCost, now);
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

  private double knownCost(Operation operation) {
    Charges charges = gateway.settings().charges();
    return call.kind() == Request.Kind.READ ? charges.read(0, 0) : charges.write(operation.bytes());
  }

  private Bill bill(ToDoubleFunction<Operation> cost, long now) {
    Bill bill = new Bill();
    for (Operation operation : call.operations()) {
      bill.add(
          gateway.catalog().budget(operation.table(), now),
          region.index(),
          operation.keys(),
          cost.applyAsDouble(operation));
    }
    return bill;
  }

  private void pay(Bill bill, ToDoubleFunction<Operation> cost, long now) {
    bill.pay(now);
    for (Operation operation : call.operations()) {
      charged.merge(operation.table(), cost.applyAsDouble(operation), Double::sum);
    }
  }

  private void serve(@Nullable Effect fault) {
    if (call.isFeed()) {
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
      client.backend().send(call.forBackend(), reply -> served(reply, fault));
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
    double charge = settle(reply);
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
      }
    }
  }

  /** Takes the rest of a read's cost, and returns the charge to report. */
  private double settle(Reply reply) {
    if (call.kind() == Request.Kind.WRITE) {
      double sum = 0;
      for (double charge : charged.values()) {
        sum += charge;
      }
      return reply.isError() ? 0 : sum;
    } else if (!reply.isResult(ResultKind.ROWS)) {
      return 0;
    }
    double cost = gateway.settings().charges().read(reply.bytes(), reply.rowCount());
    if (call.isMetered()) {
      long now = System.nanoTime();
      ToDoubleFunction<Operation> rest = operation -> cost - knownCost(operation);
      pay(bill(rest, now), rest, now);
    }
    return cost;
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
    if (call.isMetered()) {
      gateway.record(charged, refused, arrival, client.applicationName());
    }
  }
}

package dev.cosmoscassandra.emulator.internal.gateway;

import com.datastax.oss.protocol.internal.ProtocolConstants.ResultKind;
import dev.cosmoscassandra.emulator.Request;
import dev.cosmoscassandra.emulator.internal.cql.TableName;
import dev.cosmoscassandra.emulator.internal.meter.Bill;
import dev.cosmoscassandra.emulator.internal.meter.Catalog;
import dev.cosmoscassandra.emulator.internal.meter.Charges;
import dev.cosmoscassandra.emulator.internal.wire.Reply;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** What one request pays: the cost that is known on arrival, and for a read the rest on reply. */
final class Payment {
  private final Catalog catalog;
  private final Charges charges;
  private final Region region;
  private final Map<TableName, Double> charged = new LinkedHashMap<>(2);

  Payment(Gateway gateway, Region region, Call call) {
    this.catalog = gateway.catalog();
    this.charges = gateway.settings().charges();
    this.region = region;
    call.operations().forEach(operation -> charged.put(operation.table(), 0.0));
  }

  /** The RU charged so far, by table. */
  Map<TableName, Double> charged() {
    return charged;
  }

  long nanosUntilAdmitted(Call call, long now) {
    Bill bill = bill(call, operation -> knownCost(call, operation), now);
    return call.kind() == Request.Kind.READ
        ? bill.nanosUntilPositive(now)
        : bill.nanosUntilCovered(now);
  }

  void payOnArrival(Call call, long now) {
    pay(call, operation -> knownCost(call, operation), now);
  }

  /** Takes the rest of a read's cost, and returns the charge to report. */
  double settle(Call call, Reply reply) {
    if (call.kind() == Request.Kind.WRITE) {
      double sum = 0;
      for (double charge : charged.values()) {
        sum += charge;
      }
      return reply.isError() ? 0 : sum;
    } else if (!reply.isResult(ResultKind.ROWS)) {
      return 0;
    }
    double cost = charges.read(reply.bytes(), reply.rowCount());
    if (call.isMetered()) {
      pay(call, operation -> cost - knownCost(call, operation), System.nanoTime());
    }
    return cost;
  }

  private double knownCost(Call call, Operation operation) {
    return call.kind() == Request.Kind.READ ? charges.read(0, 0) : charges.write(operation.bytes());
  }

  private Bill bill(Call call, ToDoubleFunction<Operation> cost, long now) {
    Bill bill = new Bill();
    for (Operation operation : call.operations()) {
      bill.add(
          catalog.budget(operation.table(), now),
          region.index(),
          operation.keys(),
          cost.applyAsDouble(operation));
    }
    return bill;
  }

  private void pay(Call call, ToDoubleFunction<Operation> cost, long now) {
    bill(call, cost, now).pay(now);
    for (Operation operation : call.operations()) {
      charged.merge(operation.table(), cost.applyAsDouble(operation), Double::sum);
    }
  }
}

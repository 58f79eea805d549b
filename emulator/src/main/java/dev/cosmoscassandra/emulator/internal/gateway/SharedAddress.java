package dev.cosmoscassandra.emulator.internal.gateway;

import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * What the accounts behind one address have in common: their listeners, and the thread on which all
 * of their state is kept. Most have only one account.
 */
public final class SharedAddress {
  // Never shut down: that would start Netty's global executor, which is not a daemon thread.
  private static final EventLoopGroup LOOPS =
      new NioEventLoopGroup(2, new DefaultThreadFactory("cosmos-emulator", true));

  private final EventLoop loop = LOOPS.next();
  private final Map<InetSocketAddress, Listener> listeners = new HashMap<>();
  private final Set<String> accounts = ConcurrentHashMap.newKeySet();

  /** Whether an account of this name is here, running or stopped. Safe on any thread. */
  public boolean hasAccount(String name) {
    return accounts.contains(name);
  }

  void addAccount(String name) {
    accounts.add(name);
  }

  void removeAccount(String name) {
    accounts.remove(name);
  }

  EventLoop loop() {
    return loop;
  }

  /** Serves a node at an address, and opens it unless another account has. Port 0 is a free one. */
  Listener attach(Node node, InetSocketAddress address) {
    Listener listener = listeners.get(address);
    if (listener == null) {
      listener = new Listener(this, address);
      listeners.put(listener.address(), listener);
    }
    listener.add(node);
    return listener;
  }

  /** Drops a node's connections, and closes the listener if no other account uses it. */
  void detach(Node node, Listener listener) {
    listener.remove(node);
    if (listener.isUnused()) {
      listeners.remove(listener.address());
      listener.close();
    }
  }
}

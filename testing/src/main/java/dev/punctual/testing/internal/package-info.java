/**
 * Stand-ins for a connection, all on one thread in {@link VirtualTime}.
 *
 * <p>A {@link VirtualNetwork} joins two listeners through the shipped engine and the link model. A
 * {@link ScriptedConnection} has no engine: the test says what becomes of each block.
 */
package dev.punctual.testing.internal;

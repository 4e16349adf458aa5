/** What the engine tells its owner: outcomes, estimates and counts. */
package dev.punctual.internal.engine.report;

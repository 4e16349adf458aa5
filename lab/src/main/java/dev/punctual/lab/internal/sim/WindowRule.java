package dev.punctual.lab.internal.sim;

/** How a TCP flow's window, in packets, changes once slow start is over. */
interface WindowRule {
  /** One more packet a round trip, and half after a loss. */
  WindowRule RENO =
      new WindowRule() {
        @Override
        public double afterAck(double window, double roundTripMicros, long nowMicros) {
          return window + 1 / window;
        }

        @Override
        public double afterLoss(double window) {
          return window / 2;
        }
      };

  double afterAck(double window, double roundTripMicros, long nowMicros);

  double afterLoss(double window);
}

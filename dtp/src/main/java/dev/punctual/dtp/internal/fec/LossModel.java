package dev.punctual.dtp.internal.fec;

/** Gilbert's model of loss: a packet's chance depends only on the fate of the one before. */
public final class LossModel {
  /** Past this, more repair only adds to the trouble. */
  private static final double WORST_LOSS = 0.5;

  private double loss;
  private double afterLoss;
  private double afterArrival;

  /** Takes the share of packets that are lost, and the mean number in a row. */
  public void set(double lossFraction, double burstPackets) {
    loss = Math.min(lossFraction, WORST_LOSS);
    afterLoss = Math.max(1 - 1 / burstPackets, loss);
    afterArrival = (1 - afterLoss) * loss / (1 - loss);
  }

  /** The chance that a packet is lost, with nothing else known. */
  public double loss() {
    return loss;
  }

  /** The chance that a packet is lost if the one before was. */
  public double afterLoss() {
    return afterLoss;
  }

  /** The chance that a packet is lost if the one before arrived. */
  public double afterArrival() {
    return afterArrival;
  }
}

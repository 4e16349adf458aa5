import dev.punctual.Client
import dev.punctual.Connection
import dev.punctual.ConnectionListener
import dev.punctual.Delivery
import dev.punctual.Identity
import dev.punctual.ReceivedBlock
import dev.punctual.Server
import dev.punctual.Trust
import java.net.InetSocketAddress
import java.time.Duration

class Hello : ConnectionListener {
  override fun onBlock(connection: Connection, block: ReceivedBlock) {
    println("received ${block.sizeBytes()} bytes")
  }
}

fun main() {
  val identity = Identity.selfSigned()
  Server.builder(identity).listen(InetSocketAddress("127.0.0.1", 0)) { Hello() }.use { server ->
    Client.builder().trust(Trust.pinned(identity.fingerprint())).build().use { client ->
      val connection = client.connect(server.localAddress(), Hello())
      connection.send(ByteArray(20_000), Delivery.within(Duration.ofSeconds(5)))
      connection.close(Duration.ofSeconds(5))
    }
  }
}

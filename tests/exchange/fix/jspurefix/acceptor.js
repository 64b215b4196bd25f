// A venue on jspurefix's own session layer and FIX 4.4 dictionary. It listens on every interface.
// An order to buy at 2.20 or more is filled in two parts; any other rests until it is replaced or cancelled.
require('reflect-metadata')
const { AsciiSession, SessionLauncher, EmptyLogFactory } = require('jspurefix')

let executions = 0

class Venue extends AsciiSession {
  onApplicationMsg (type, view) {
    const asked = view.toObject()
    const qty = asked.OrderQtyData.OrderQty
    const report = (ExecType, OrdStatus, CumQty, more) => this.send('8', {
      OrderID: 'V1',
      ClOrdID: asked.ClOrdID,
      OrigClOrdID: asked.OrigClOrdID,
      ExecID: `E${++executions}`,
      ExecType,
      OrdStatus,
      Instrument: asked.Instrument,
      Side: asked.Side,
      OrderQtyData: asked.OrderQtyData,
      Price: asked.Price,
      LeavesQty: OrdStatus === '4' ? 0 : qty - CumQty,
      CumQty,
      AvgPx: CumQty ? asked.Price : 0,
      ...more
    })
    if (type === 'F') return report('4', '4', 0)
    if (type === 'G') return report('5', '0', 0)
    report('0', '0', 0)
    if (asked.Price >= 2.2) {
      report('F', '1', 1, { LastQty: 1, LastPx: asked.Price })
      report('F', '2', qty, { LastQty: qty - 1, LastPx: asked.Price })
    }
  }

  onLogon () { return true }
  onReady () {}
  onStopped () {}
  onDecoded () {}
  onEncoded () {}
}

class Launcher extends SessionLauncher {
  constructor (port) {
    super(null, {
      application: { type: 'acceptor', name: 'venue', tcp: { host: '127.0.0.1', port }, protocol: 'ascii', dictionary: 'qf44' },
      EncryptMethod: 0,
      ResetSeqNumFlag: true,
      HeartBtInt: 30,
      SenderCompId: 'VENUE',
      TargetCompID: 'FLOOR',
      BeginString: 'FIX.4.4'
    }, new EmptyLogFactory())
  }

  makeFactory () { return { makeSession: config => new Venue(config) } }
}

new Launcher(Number(process.argv[2])).exec()

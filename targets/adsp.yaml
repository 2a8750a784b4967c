# yaml-language-server: $schema=core.schema.json
# In the manner of the Analog Devices ADSP-2100 family, with its 24-bit words. docs/targets.md lists what differs.
format: 1
name: adsp
word: 16
sequencer: { words: 2048, loops: 4, distinctEnds: true }

immediates:
  data: i16
  address: u14
  count: i8

inputs:
  rx0: {}
  rx1: {}
outputs:
  tx0: { from: &dreg [ax, mx, ay, my, si, se, ar, mr0, mr1, mr2, sr0, sr1] }
  tx1: { from: *dreg }

registers:
  ax: { size: 2, from: dmd }
  ay: { size: 2, from: [dmd, pmd] }
  ar: { size: 1, from: [alu, dmd] }
  af: { size: 1, from: alu }
  az: { size: 1, type: u1, from: alu.zero }
  less: { size: 1, type: u1, from: alu.less } # AN xor AV
  ac: { size: 1, type: u1, from: alu.carry }
  mx: { size: 2, from: dmd }
  my: { size: 2, from: [dmd, pmd] }
  mr:
    size: 1
    type: i40
    from: mac
    views:
      mr0: { bits: '15:0', from: dmd }
      mr1: { bits: '31:16', from: dmd, extend: true }
      mr2: { bits: '39:32' }
  si: { size: 1, from: dmd }
  se: { size: 1, type: i8, from: [dmd, shifter] }
  sr:
    size: 1
    type: i32
    from: shifter
    views:
      sr0: { bits: '15:0', from: dmd }
      sr1: { bits: '31:16', from: dmd }
  i: { size: 8, type: u14, from: [dag1, dag2, dmd] }
  m: { size: 8, type: i14, from: dmd }
  l: { size: 8, type: u14, from: dmd }

buses:
  pmd: { from: pm }
  dmd: { from: [dm, pm, rx0, rx1, data, ax, mx, ay, my, si, se, ar, mr0, mr1, mr2, sr0, sr1, i, m, l] }

memories:
  dm:
    { depth: 1024, address: [i, address, mirror], data: [ax, mx, ay, my, si, se, ar, mr0, mr1, mr2, sr0, sr1, i, m, l] }
  pm: { depth: 2048, address: i, data: *dreg }

units:
  # A buffer of length l lies at a multiple of the next power of two, which the upper bits of i give.
  dag1: &dag
    type: u14
    inputs: { i: i, m: m, l: l }
    ops:
      modify: >-
        l ? (m > 0 && (i & 0x3fff >> clz(l - 1, 14)) + m >= l ? i + m - l
          : (i & 0x3fff >> clz(l - 1, 14)) + m < 0 ? i + m + l : i + m)
        : i + m
  dag2: *dag
  mirror: { type: u14, inputs: { i: i }, ops: { reverse: 'reverse(i, 14)' } } # on the output of DAG1
  alu:
    inputs: { x: [ax, ar, mr0, mr1, mr2, sr0, sr1], y: [ay, af], c: ac }
    results: { zero: u1, less: u1, carry: u1 }
    ops:
      add:
        result: x + y
        zero: wrap(x + y, u16) == 0
        less: x + y < 0
        carry: wrap(x, u16) + wrap(y, u16) >> 16
      addc:
        result: x + y + c
        zero: wrap(x + y + c, u16) == 0
        less: x + y + c < 0
        carry: wrap(x, u16) + wrap(y, u16) + c >> 16
      sub: { result: x - y, zero: x == y, less: x < y, carry: 'wrap(y, u16) <= wrap(x, u16)' }
      subc:
        result: x - y + c - 1
        zero: wrap(x - y + c - 1, u16) == 0
        less: x - y + c - 1 < 0
        carry: wrap(y, u16) < wrap(x, u16) + c
      rsub: { result: y - x, zero: x == y, less: y < x, carry: 'wrap(x, u16) <= wrap(y, u16)' }
      and: { result: x & y, zero: (x & y) == 0, less: (x & y) < 0, carry: 0 }
      or: { result: x | y, zero: (x | y) == 0, less: (x | y) < 0, carry: 0 }
      xor: { result: x ^ y, zero: x == y, less: (x ^ y) < 0, carry: 0 }
      passx: { result: x, zero: x == 0, less: x < 0, carry: 0 }
      passy: { result: y, zero: y == 0, less: y < 0, carry: 0 }
      negx: { result: -x, zero: x == 0, less: x > 0, carry: x == 0 }
      negy: { result: -y, zero: y == 0, less: y > 0, carry: y == 0 }
      notx: { result: ~x, zero: x == -1, less: x >= 0, carry: 0 }
      noty: { result: ~y, zero: y == -1, less: y >= 0, carry: 0 }
      inc: { result: y + 1, zero: y == -1, less: y < -1, carry: y == -1 }
      dec: { result: y - 1, zero: y == 1, less: y < 1, carry: y != 0 }
      abs: { result: abs(x), zero: x == 0, less: 0, carry: 0 }
      clear: { result: 0, zero: 1, less: 0, carry: 0 }
  mac: # in fractional mode
    type: i40
    inputs: { x: [mx, ar, mr0, mr1, mr2, sr0, sr1], y: my, r: mr }
    ops:
      mul_ss: x * y << 1
      mul_su: x * wrap(y, u16) << 1
      mul_us: wrap(x, u16) * y << 1
      mul_uu: wrap(x, u16) * wrap(y, u16) << 1
      mac_ss: r + (x * y << 1)
      mac_su: r + (x * wrap(y, u16) << 1)
      mac_us: r + (wrap(x, u16) * y << 1)
      mac_uu: r + (wrap(x, u16) * wrap(y, u16) << 1)
      msu_ss: r - (x * y << 1)
      msu_su: r - (x * wrap(y, u16) << 1)
      msu_us: r - (wrap(x, u16) * y << 1)
      msu_uu: r - (wrap(x, u16) * wrap(y, u16) << 1)
      clear: 0
      saturate: sat(r, i32)
  shifter:
    type: i32
    inputs: { x: [si, ar, mr0, mr1, mr2, sr0, sr1], n: [se, count], s: sr }
    ops:
      lhi: 'n >= 0 ? wrap(x, u16) << 16 << (n & 127) : wrap(x, u16) << 16 >> (-n & 255)'
      llo: 'n >= 0 ? wrap(x, u16) << (n & 127) : wrap(x, u16) >> (-n & 255)'
      ahi: 'n >= 0 ? x << 16 << (n & 127) : x << 16 >> (-n & 255)'
      alo: 'n >= 0 ? x << (n & 127) : x >> (-n & 255)'
      or_llo: 's | (n >= 0 ? wrap(x, u16) << (n & 127) : wrap(x, u16) >> (-n & 255))'
      or_ahi: 's | (n >= 0 ? x << 16 << (n & 127) : x << 16 >> (-n & 255))'
      exp: '1 - clz(x < 0 ? ~x : x, 16)'

conditions:
  eq: az
  ne: '!az'
  gt: '!(less | az)'
  le: less | az
  lt: less
  ge: '!less'
  ac: ac

instructions:
  width: 24
  operands:
    # The operands of a computation.
    xa: { bits: '10:8', codes: { ax: 0, ar: 2, mr0: 3, mr1: 4, mr2: 5, sr0: 6, sr1: 7 } }
    xm: { bits: '10:8', codes: { mx: 0, ar: 2, mr0: 3, mr1: 4, mr2: 5, sr0: 6, sr1: 7 } }
    xs: { bits: '10:8', codes: { si: 0, ar: 2, mr0: 3, mr1: 4, mr2: 5, sr0: 6, sr1: 7 } }
    ya: { bits: '12:11', codes: { ay: 0, af: 2 } }
    ym: { bits: '12:11', codes: { my: 0 } }
    z: { bits: 18, codes: { ar: 0, af: 1 } }
    cond: { bits: '3:0', conditions: { eq: 0, ne: 1, gt: 2, le: 3, lt: 4, ge: 5, ac: 8 } }

    # Data registers, to be read and to be written; then any register, by its group and its number.
    from:
      bits: '7:4'
      codes: &read { ax: 0, mx: 2, ay: 4, my: 6, si: 8, se: 9, ar: 10, mr0: 11, mr1: 12, mr2: 13, sr0: 14, sr1: 15 }
    to:
      bits: '7:4'
      codes: &written { ax: 0, mx: 2, ay: 4, my: 6, si: 8, se: 9, ar: 10, mr0: 11, mr1: 12, sr0: 14, sr1: 15 }
    from0: { bits: '3:0', codes: *read }
    to0: { bits: '3:0', codes: *written }
    dag_reg:
      bits: ['19:18', '3:0']
      codes: &dags { 'i[0:3]': 16, 'm[0:3]': 20, 'l[0:3]': 24, 'i[4:7]': 32, 'm[4:7]': 36, 'l[4:7]': 40 }
    stored: { bits: ['19:18', '3:0'], codes: { <<: [*read, *dags] } }
    loaded: { bits: ['19:18', '3:0'], codes: { <<: [*written, *dags] } }
    source: { bits: ['9:8', '3:0'], codes: { <<: [*read, *dags], rx0: 56, rx1: 58 } }
    target: { bits: ['11:10', '7:4'], codes: { <<: [*written, *dags] } }
    port: { bits: ['11:10', '7:4'], codes: { tx0: 57, tx1: 59 } }
    dd: { bits: '19:18', codes: { ax: 0, mx: 2 } }
    pd: { bits: '21:20', codes: { ay: 0, my: 2 } }

    # Each index register has its own length register: the same bits name both.
    i1: { bits: '3:2', codes: { 'i[0:3]': 0 } }
    l1: { bits: '3:2', codes: { 'l[0:3]': 0 } }
    m1: { bits: '1:0', codes: { 'm[0:3]': 0 } }
    i2: { bits: '3:2', codes: { 'i[4:7]': 0 } }
    l2: { bits: '3:2', codes: { 'l[4:7]': 0 } }
    m2: { bits: '1:0', codes: { 'm[4:7]': 0 } }
    ip: { bits: '7:6', codes: { 'i[4:7]': 0 } }
    lp: { bits: '7:6', codes: { 'l[4:7]': 0 } }
    mp: { bits: '5:4', codes: { 'm[4:7]': 0 } }

    data: { bits: '19:4', immediate: data }
    short: { bits: '17:4', immediate: data }
    address: { bits: '17:4', immediate: address }
    count: { bits: '7:0', immediate: count }
    label: { bits: '17:4' }
    times: { bits: '17:4' }

    alu:
      choices:
        passy: { bits: 0x20000, syntax: PASS <ya>, does: alu.passy(<ya>) }
        clear: { bits: 0x21800, syntax: PASS 0, does: alu.clear() }
        inc: { bits: 0x22000, syntax: <ya> + 1, does: alu.inc(<ya>) }
        addc: { bits: 0x24000, syntax: <xa> + <ya> + C, does: 'alu.addc(<xa>, <ya>, ac)' }
        add: { bits: 0x26000, syntax: <xa> + <ya>, does: 'alu.add(<xa>, <ya>)' }
        passx: { bits: 0x27800, syntax: PASS <xa>, does: alu.passx(<xa>) }
        noty: { bits: 0x28000, syntax: NOT <ya>, does: alu.noty(<ya>) }
        negy: { bits: 0x2a000, syntax: -<ya>, does: alu.negy(<ya>) }
        subc: { bits: 0x2c000, syntax: <xa> - <ya> + C - 1, does: 'alu.subc(<xa>, <ya>, ac)' }
        sub: { bits: 0x2e000, syntax: <xa> - <ya>, does: 'alu.sub(<xa>, <ya>)' }
        dec: { bits: 0x30000, syntax: <ya> - 1, does: alu.dec(<ya>) }
        rsub: { bits: 0x32000, syntax: <ya> - <xa>, does: 'alu.rsub(<xa>, <ya>)' }
        negx: { bits: 0x33800, syntax: -<xa>, does: alu.negx(<xa>) }
        notx: { bits: 0x36000, syntax: NOT <xa>, does: alu.notx(<xa>) }
        and: { bits: 0x38000, syntax: <xa> AND <ya>, does: 'alu.and(<xa>, <ya>)' }
        or: { bits: 0x3a000, syntax: <xa> OR <ya>, does: 'alu.or(<xa>, <ya>)' }
        xor: { bits: 0x3c000, syntax: <xa> XOR <ya>, does: 'alu.xor(<xa>, <ya>)' }
        abs: { bits: 0x3e000, syntax: ABS <xa>, does: alu.abs(<xa>) }
    flags:
      choices:
        flags: { does: az = alu.zero; less = alu.less; ac = alu.carry }
    mac:
      choices:
        mul_ss: { bits: 0x08000, syntax: <xm> * <ym> (SS), does: 'mac.mul_ss(<xm>, <ym>)' }
        clear: { bits: 0x09800, syntax: '0', does: mac.clear() }
        mul_su: { bits: 0x0a000, syntax: <xm> * <ym> (SU), does: 'mac.mul_su(<xm>, <ym>)' }
        mul_us: { bits: 0x0c000, syntax: <xm> * <ym> (US), does: 'mac.mul_us(<xm>, <ym>)' }
        mul_uu: { bits: 0x0e000, syntax: <xm> * <ym> (UU), does: 'mac.mul_uu(<xm>, <ym>)' }
        mac_ss: { bits: 0x10000, syntax: MR + <xm> * <ym> (SS), does: 'mac.mac_ss(<xm>, <ym>, mr)' }
        mac_su: { bits: 0x12000, syntax: MR + <xm> * <ym> (SU), does: 'mac.mac_su(<xm>, <ym>, mr)' }
        mac_us: { bits: 0x14000, syntax: MR + <xm> * <ym> (US), does: 'mac.mac_us(<xm>, <ym>, mr)' }
        mac_uu: { bits: 0x16000, syntax: MR + <xm> * <ym> (UU), does: 'mac.mac_uu(<xm>, <ym>, mr)' }
        msu_ss: { bits: 0x18000, syntax: MR - <xm> * <ym> (SS), does: 'mac.msu_ss(<xm>, <ym>, mr)' }
        msu_su: { bits: 0x1a000, syntax: MR - <xm> * <ym> (SU), does: 'mac.msu_su(<xm>, <ym>, mr)' }
        msu_us: { bits: 0x1c000, syntax: MR - <xm> * <ym> (US), does: 'mac.msu_us(<xm>, <ym>, mr)' }
        msu_uu: { bits: 0x1e000, syntax: MR - <xm> * <ym> (UU), does: 'mac.msu_uu(<xm>, <ym>, mr)' }
    compute:
      choices:
        alu: { syntax: <z> = <alu>, does: <z> = <alu>; <flags> }
        mac: { syntax: MR = <mac>, does: mr = <mac> }
    shift:
      choices:
        lhi: { bits: 0x0000, syntax: SR = LSHIFT <xs> (HI), does: 'sr = shifter.lhi(<xs>, se)' }
        llo: { bits: 0x1000, syntax: SR = LSHIFT <xs> (LO), does: 'sr = shifter.llo(<xs>, se)' }
        or_llo: { bits: 0x1800, syntax: SR = SR OR LSHIFT <xs> (LO), does: 'sr = shifter.or_llo(<xs>, se, sr)' }
        ahi: { bits: 0x2000, syntax: SR = ASHIFT <xs> (HI), does: 'sr = shifter.ahi(<xs>, se)' }
        or_ahi: { bits: 0x2800, syntax: SR = SR OR ASHIFT <xs> (HI), does: 'sr = shifter.or_ahi(<xs>, se, sr)' }
        alo: { bits: 0x3000, syntax: SR = ASHIFT <xs> (LO), does: 'sr = shifter.alo(<xs>, se)' }
        exp: { bits: 0x6000, syntax: SE = EXP <xs> (HI), does: se = shifter.exp(<xs>) }
    shift_by:
      choices:
        lhi: { bits: 0x0000, syntax: LSHIFT <xs> BY <count> (HI), does: 'shifter.lhi(<xs>, <count>)' }
        llo: { bits: 0x1000, syntax: LSHIFT <xs> BY <count> (LO), does: 'shifter.llo(<xs>, <count>)' }
        or_llo: { bits: 0x1800, syntax: SR OR LSHIFT <xs> BY <count> (LO), does: 'shifter.or_llo(<xs>, <count>, sr)' }
        ahi: { bits: 0x2000, syntax: ASHIFT <xs> BY <count> (HI), does: 'shifter.ahi(<xs>, <count>)' }
        or_ahi: { bits: 0x2800, syntax: SR OR ASHIFT <xs> BY <count> (HI), does: 'shifter.or_ahi(<xs>, <count>, sr)' }
        alo: { bits: 0x3000, syntax: ASHIFT <xs> BY <count> (LO), does: 'shifter.alo(<xs>, <count>)' }

    # An indirect access moves its index register on.
    step1:
      choices:
        dag1: { syntax: '<i1>, <m1>', does: '<i1> = dag1.modify(<i1>, <m1>, <l1>)' }
    step2:
      choices:
        dag2: { syntax: '<i2>, <m2>', does: '<i2> = dag2.modify(<i2>, <m2>, <l2>)' }
    fetch_two:
      choices:
        both:
          syntax: <dd> = DM(<step1>), <pd> = PM(<ip>, <mp>)
          does: <dd> = dm(<i1>); <step1>; <pd> = pm(<ip>); <ip> = dag2.modify(<ip>, <mp>, <lp>)
    access:
      choices:
        read1: { bits: 0x600000, syntax: <to> = DM(<step1>), does: <to> = dm(<i1>); <step1> }
        write1: { bits: 0x680000, syntax: DM(<step1>) = <from>, does: dm(<i1>) = <from>; <step1> }
        read2: { bits: 0x700000, syntax: <to> = DM(<step2>), does: <to> = dm(<i2>); <step2> }
        write2: { bits: 0x780000, syntax: DM(<step2>) = <from>, does: dm(<i2>) = <from>; <step2> }
        read_pm: { bits: 0x500000, syntax: <to> = PM(<step2>), does: <to> = pm(<i2>); <step2> }
        write_pm: { bits: 0x580000, syntax: PM(<step2>) = <from>, does: pm(<i2>) = <from>; <step2> }
    shift_access:
      choices:
        read1: { bits: 0x120000, syntax: <to> = DM(<step1>), does: <to> = dm(<i1>); <step1> }
        write1: { bits: 0x128000, syntax: DM(<step1>) = <from>, does: dm(<i1>) = <from>; <step1> }
        read2: { bits: 0x130000, syntax: <to> = DM(<step2>), does: <to> = dm(<i2>); <step2> }
        write2: { bits: 0x138000, syntax: DM(<step2>) = <from>, does: dm(<i2>) = <from>; <step2> }
        read_pm: { bits: 0x110000, syntax: <to> = PM(<step2>), does: <to> = pm(<i2>); <step2> }
        write_pm: { bits: 0x118000, syntax: PM(<step2>) = <from>, does: pm(<i2>) = <from>; <step2> }

  table:
    NOP: { bits: 0 }
    move: { bits: 0x0d0000, syntax: <target> = <source>, does: <target> = <source> }
    send: { bits: 0x0d0000, syntax: <port> = <from0>, does: <port> = <from0> }
    load: { bits: 0x400000, syntax: <to0> = <data>, does: <to0> = <data> }
    load_dag: { bits: 0x300000, syntax: <dag_reg> = <short>, does: <dag_reg> = <short> }
    read: { bits: 0x800000, syntax: <loaded> = DM(<address>), does: <loaded> = dm(<address>) }
    write: { bits: 0x900000, syntax: DM(<address>) = <stored>, does: dm(<address>) = <stored> }
    access: { syntax: <access>, does: <access> }
    fetch_two: { bits: 0xc00000, syntax: <fetch_two>, does: <fetch_two> }
    # The chip has a mode for these, ENA BIT_REV. Here they take codes that it leaves unused.
    read_reversed:
      { bits: 0x010000, syntax: <to> = DM(<step1>) (REV), does: mirror.reverse(<i1>); <to> = dm(mirror); <step1> }
    write_reversed:
      { bits: 0x018000, syntax: DM(<step1>) = <from> (REV), does: mirror.reverse(<i1>); dm(mirror) = <from>; <step1> }
    modify1: { bits: 0x090000, syntax: MODIFY(<step1>), does: <step1> }
    modify2: { bits: 0x090010, syntax: MODIFY(<step2>), does: <step2> }

    compute: { bits: 0x20000f, syntax: <compute>, does: <compute> }
    compute_if: { bits: 0x200000, syntax: IF <cond> <compute>, if: <cond>, does: <compute> }
    compute_move: { bits: 0x280000, syntax: '<compute>, <to> = <from0>', does: <compute>; <to> = <from0> }
    compute_access: { syntax: '<compute>, <access>', does: <compute>; <access> }
    alu_fetch_two: { bits: 0xc00000, syntax: 'AR = <alu>, <fetch_two>', does: ar = <alu>; <flags>; <fetch_two> }
    mac_fetch_two: { bits: 0xc00000, syntax: 'MR = <mac>, <fetch_two>', does: mr = <mac>; <fetch_two> }
    saturate: { bits: 0x050000, syntax: IF MV SAT MR, does: mr = mac.saturate(mr) }

    shift: { bits: 0x0e000f, syntax: <shift>, does: <shift> }
    shift_by: { bits: 0x0f0000, syntax: SR = <shift_by>, does: sr = <shift_by> }
    shift_move: { bits: 0x100000, syntax: '<shift>, <to> = <from0>', does: <shift>; <to> = <from0> }
    shift_access: { syntax: '<shift>, <shift_access>', does: <shift>; <shift_access> }

    jump: { bits: 0x18000f, syntax: JUMP <label>, does: .jump <label> }
    count: { bits: 0x3c0005, syntax: CNTR = <times>, does: .count <times> }
    until_ce: { bits: 0x14000e, syntax: DO <label> UNTIL CE, does: .loop <label> }
    forever: { bits: 0x14000f, syntax: DO <label> UNTIL FOREVER, does: .forever <label> }

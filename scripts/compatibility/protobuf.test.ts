import { expect, test } from 'vitest'
import { protobufBreaks } from './protobuf.ts'
import { readReleased } from './releases.ts'

const proto = readReleased('0.1.0', 'colony.proto')

test.each([
  ['string token = 1;', '', 'Subscribe.token is gone'],
  ['string token = 1;', 'string secret = 1;', 'Subscribe.token is gone'],
  ['string token = 1;', 'string token = 99;', 'is "string = 99"'],
  ['string token = 1;', 'bytes token = 1;', 'is "bytes = 1"'],
  ['string token = 1;', 'repeated string token = 1;', 'is "repeated string = 1"'],
  ['string token = 1;', 'oneof login { string token = 1; }', 'is "oneof login: string = 1"'],
  ['optional uint64 after', 'uint64 after', 'was "optional uint64 = 2"'],
  ['ColonyRemoved', 'ColonyGone', 'colony.v1.ColonyRemoved is gone'],
  ['package colony.v1', 'package colony.v2', 'colony.v1 is gone'],
])('protobuf breaks when "%s" becomes "%s"', (from, to, found) => {
  expect(protobufBreaks(proto, proto.replaceAll(from, to)).join('\n')).toContain(found)
})

test('protobuf may grow', () => {
  const grown = proto.replace('string token = 1;', '$& bool more = 99;')
  expect(protobufBreaks(proto, `${grown}\nmessage New {}`)).toEqual([])
})

import { expect, test } from 'vitest'
import { findMentions } from './mentions.ts'

test.each([
  [{ DATABASE_URL: 'postgresql://me:secret@localhost/shop' }, [5432]],
  [{ CACHE: 'redis://127.0.0.1:6380/0' }, [6380]],
  [{ BROKERS: 'localhost:9092,[::1]:9093' }, [9092, 9093]],
  [{ DB_HOST: 'localhost', DB_PORT: '3307', REDIS_HOST: '127.0.0.1' }, [3307, 6379]],
  [{ HOST: 'localhost', PORT: '4000', APP_URL: 'http://localhost:4000' }, []],
  [{ API: 'http://api.localhost:81', DB: 'postgres://db.example.com:5432' }, []],
])('%j points at %j', (settings, ports) => {
  expect(findMentions(settings).map(({ port }) => port)).toEqual(ports)
})

/** The time arrives as a port, so that a test can set it. */
export interface Clock {
  now: () => Date
}

export class Timeout extends Error {}

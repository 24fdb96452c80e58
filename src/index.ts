export { connect } from './client/connect.js'
export * from './client/exports.js'

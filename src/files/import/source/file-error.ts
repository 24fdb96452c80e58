import { LimberError } from '../../../protocol/errors.js'

/** A file cannot be read as a whole. The message says where and what to do. */
export class FileError extends LimberError {
  override name = 'FileError'

  constructor(file: string, line: number | undefined, problem: string) {
    super(`${file}${line === undefined ? '' : ` line ${line}`}: ${problem}`)
  }
}

const SYSTEM_FAILURES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file.',
  ENOTDIR: 'there is no such file.',
  EACCES: 'you have no permission to read it.',
  EISDIR: 'it is a folder. Name the files in it.',
  Z_BUF_ERROR: 'its gzip data is cut short. Fetch or compress it again.',
  Z_DATA_ERROR: 'its gzip data is damaged. Fetch or compress it again.',
}

/** Words a failure of the system or of gzip. Any other error is returned as it is. */
export function asFileError(file: string, error: unknown): unknown {
  const { code = '', errno, message } = (error ?? {}) as NodeJS.ErrnoException
  return errno === undefined ? error : new FileError(file, undefined, SYSTEM_FAILURES[code] ?? message)
}

"""What people and programs do to an issued PDF, honestly or not."""

import functools
import io
import json
import zlib

import pdfplumber
import pypdf
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    DictionaryObject,
    FloatObject,
    NameObject,
    NumberObject,
    StreamObject,
    TextStringObject,
)

HELVETICA = {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/Helvetica"}


def as_object(value):
    if isinstance(value, pypdf.generic.PdfObject):
        return value
    if isinstance(value, dict):
        return DictionaryObject({NameObject(key): as_object(one) for key, one in value.items()})
    if isinstance(value, list | tuple):
        return ArrayObject(map(as_object, value))
    if isinstance(value, str):
        return NameObject(value) if value.startswith("/") else TextStringObject(value)
    return NumberObject(value) if isinstance(value, int) else FloatObject(value)


@functools.cache
def _box_of(content, words, sheet):
    with pdfplumber.open(io.BytesIO(content)) as pdf:
        page = pdf.pages[sheet]
        found = page.search(words, regex=False)[0]
        bottom = float(page.height) - found["bottom"]
        return found["x0"], bottom, found["x1"] - found["x0"], found["bottom"] - found["top"]


class Edited:
    def __init__(self, content):
        self.original = content
        self.writer = pypdf.PdfWriter(clone_from=io.BytesIO(content))

    @property
    def content(self):
        file = io.BytesIO()
        self.writer.write(file)
        return file.getvalue()

    def box_of(self, words, sheet=0):
        """Left, bottom, width and height of the first place where they stand."""
        return _box_of(self.original, words, sheet)

    def stream(self, data, **entries):
        stream = DecodedStreamObject()
        stream.set_data(data)
        stream.update(as_object({f"/{key}": value for key, value in entries.items()}))
        return self.writer._add_object(stream)

    def picture(self, alpha=None):
        size = {"Subtype": "/Image", "Width": 2, "Height": 2, "BitsPerComponent": 8}
        gray = size | {"ColorSpace": "/DeviceGray"}
        mask = {} if alpha is None else {"SMask": self.stream(bytes([alpha] * 4), **gray)}
        return self.stream(bytes([200] * 4), **gray, **mask)

    def resources(self, alpha=None):
        states = {"/Faint": {"/ca": 0.2}}
        return {
            "/Font": {"/H": HELVETICA},
            "/XObject": {"/P": self.picture(alpha)},
            "/ExtGState": states,
        }

    def flatten(self, instructions, sheet=0, alpha=None, over=True):
        stamp = pypdf.PageObject.create_blank_page(self.writer, 612, 792)
        stamp[NameObject("/Resources")] = as_object(self.resources(alpha))
        stamp[NameObject("/Contents")] = self.stream(instructions.encode())
        self.writer.pages[sheet].merge_page(stamp, over=over)
        return self

    def annotate(self, kind, box, instructions=None, sheet=0, **more):
        x, y, width, height = box
        entries = {"/Type": "/Annot", "/Subtype": kind, "/Rect": [x, y, x + width, y + height]}
        if instructions:
            form = {"Subtype": "/Form", "BBox": [0, 0, 1, 1], "Resources": self.resources()}
            entries["/AP"] = {"/N": self.stream(instructions.encode(), **form)}
        entries |= {f"/{key}": value for key, value in more.items()}
        page = self.writer.pages[sheet]
        known = list(page["/Annots"]) if "/Annots" in page else []
        page[NameObject("/Annots")] = ArrayObject(
            [*known, self.writer._add_object(as_object(entries))]
        )
        return self

    def rewrite(self, change, sheet=0):
        """Changes the page's own instructions."""
        page = self.writer.pages[sheet]
        before = page.get_contents().get_data()
        after = change(before)
        assert after != before
        page[NameObject("/Contents")] = self.stream(after)
        return self

    def record(self, change):
        (attachment,) = self.writer.attachment_list
        record = json.loads(attachment.content)
        change(record)
        attachment.content = json.dumps(record).encode()
        return self

    def redraw_digit(self, digit, as_digit):
        """In every font, so that the text reads as it did and looks otherwise."""
        from fontTools.ttLib import TTFont

        for font in self.writer.pages[0]["/Resources"]["/Font"].values():
            descriptor = font.get_object()["/DescendantFonts"][0].get_object()["/FontDescriptor"]
            program = TTFont(io.BytesIO(descriptor["/FontFile2"].get_data()))
            names = program.getBestCmap()
            if {ord(digit), ord(as_digit)} <= names.keys():
                program["glyf"][names[ord(digit)]] = program["glyf"][names[ord(as_digit)]]
                program.save(file := io.BytesIO())
                stream = StreamObject()
                stream._data = zlib.compress(file.getvalue())
                stream[NameObject("/Filter")] = NameObject("/FlateDecode")
                descriptor[NameObject("/FontFile2")] = self.writer._add_object(stream)
        return self


def signed(content, box):
    """With a certificate made for the occasion."""
    import datetime

    from asn1crypto import keys, x509
    from cryptography import x509 as builder
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric import ec
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers
    from pyhanko_certvalidator.registry import SimpleCertificateStore

    key, der = ec.generate_private_key(ec.SECP256R1()), serialization.Encoding.DER
    name = builder.Name([builder.NameAttribute(builder.NameOID.COMMON_NAME, "Engineer of record")])
    start = datetime.datetime(2020, 1, 1)
    certificate = builder.CertificateBuilder(
        name, name, key.public_key(), 1, start, start.replace(year=2099)
    ).sign(key, hashes.SHA256())
    private = key.private_bytes(
        der, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    signer = signers.SimpleSigner(
        x509.Certificate.load(certificate.public_bytes(der)),
        keys.PrivateKeyInfo.load(private),
        SimpleCertificateStore(),
    )
    field = fields.SigFieldSpec("Seal", box=box)
    metadata = signers.PdfSignatureMetadata(field_name="Seal")
    writer = IncrementalPdfFileWriter(io.BytesIO(content))
    return signers.sign_pdf(writer, metadata, signer, new_field_spec=field).getvalue()
